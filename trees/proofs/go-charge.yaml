mission: ../schedules/go-charge.xml
expect:
  - to_waypoint starts after GetAssignedCharger has succeeded
  - the mission always ends
