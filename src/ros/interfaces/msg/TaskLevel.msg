# A sequence of steps that a failure has ended.
string name
string[] steps
# The index of the step that failed.
uint32 step
