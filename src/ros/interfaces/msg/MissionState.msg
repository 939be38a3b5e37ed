string id
# The ID of its tree.
string tree
# RUNNING, PAUSED, STOPPING, SUCCEEDED, FAILED or CANCELED.
string status
# Why it has ended as it did.
string reason
builtin_interfaces/Duration elapsed
