mission: ../shared-door.xml
verify: { pauses: true, powerCuts: true }
expect:
  - r1/through_door and r2/through_door never run together
  - the mission can succeed
  - the mission always ends
