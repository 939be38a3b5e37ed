mission: ../missions/follow-rota.xml
verify:
  outputs: { GetAssignedCharger: { mode: [charge, wait] } }
expect:
  - porter/dock and porter/park never run together
  - the mission can succeed
  - the mission always ends
