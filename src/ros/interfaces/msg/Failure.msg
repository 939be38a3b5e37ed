# A stable name for the kind of failure, such as "timeout".
string code
string message
# The path of the node at fault, and its place.
string node
string file
uint32 line
uint32 column
# What the action added, such as its server's error code: a JSON object, or empty.
string details
