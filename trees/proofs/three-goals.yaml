mission: ../three-goals.xml
expect:
  - home starts after to_table has succeeded
  - the mission can succeed
  - the mission always ends
