string id
# By default the ID of its tree.
string name
# QUEUED, RUNNING, PAUSED, STOPPING, SUCCEEDED, FAILED or CANCELED.
string status
# Why it has ended as it did.
string reason
builtin_interfaces/Duration elapsed
