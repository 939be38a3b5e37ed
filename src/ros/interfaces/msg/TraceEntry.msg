# One entry of the execution trace.
builtin_interfaces/Time stamp
uint64 seq
# action, fault, belief or request.
string kind
# The path of the node, or the name of the fault or the belief.
string name
# Such as started, failed, raised or changed.
string event
string mission_id
string code
string message
# The new value of a belief.
float64 value
