# A question or a request for assistance that waits for a person.
string id
# confirm, choose, text or request.
string kind
string mission_id
# The path of the node that asks, or that failed.
string node
string text
string[] choices
# What is taken when the time runs out, or empty.
string default_answer
builtin_interfaces/Time asked_at
# Zero if there is no limit.
builtin_interfaces/Time expires_at
# For a request: the tasks that an answer may name.
TaskLevel[] levels
