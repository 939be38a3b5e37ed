builtin_interfaces/Time stamp
string mission_id
Transition[] transitions
