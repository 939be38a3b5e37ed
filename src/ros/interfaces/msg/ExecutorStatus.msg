builtin_interfaces/Time stamp
# The missions that have not ended.
MissionState[] missions
# The mission that ended last. Its id is empty if none has.
MissionState last
