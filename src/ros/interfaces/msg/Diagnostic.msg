# One problem in a mission. Lines and columns count from 1; 0 means the file as a whole.
string file
uint32 line
uint32 column
# "error" or "warning".
string severity
# A stable name for the kind of problem, such as "unknown-port".
string code
string message
