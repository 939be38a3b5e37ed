mission: ../missions/patrol.xml
expect:
  - the mission can succeed
  - the mission always ends
