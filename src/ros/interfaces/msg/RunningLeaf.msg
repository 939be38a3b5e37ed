string path
string type
# What the leaf reported last: a JSON object, or empty.
string progress
