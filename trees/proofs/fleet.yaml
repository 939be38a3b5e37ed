mission: ../fleet.xml
expect:
  - RemoteMission runs at most 3 times
  - the mission can succeed
  - the mission always ends
