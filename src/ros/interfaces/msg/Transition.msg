# A node has changed its status.
# Since its mission began.
builtin_interfaces/Duration elapsed
uint32 uid
string path
string type
# IDLE, RUNNING, SUCCESS, FAILURE or SKIPPED.
string status
# Why, if the status is FAILURE.
string reason
