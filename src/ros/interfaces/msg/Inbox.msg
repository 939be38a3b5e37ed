# All that waits for a person now, the oldest first.
InboxItem[] items
