mission: ../workflows/deliveries.xml
tree: Carry
blackboard: { from: 1;0;0, to: 2;0;0 }
expect:
  - deliver starts after fetch has succeeded
  - the mission always ends
