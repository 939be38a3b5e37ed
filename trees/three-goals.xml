<!--
  Three goals, one after the other, on an empty floor. A goal is x;y;yaw, in metres and radians.

    missiontree run trees/three-goals.xml
-->
<root BTCPP_format="4" main_tree_to_execute="ThreeGoals">
  <BehaviorTree ID="ThreeGoals">
    <Sequence name="round">
      <NavigateToPose name="to_shelf" goal="2;0;1.57"/>
      <NavigateToPose name="to_table" goal="2;1.5;3.14"/>
      <NavigateToPose name="home" goal="0;0;0"/>
    </Sequence>
  </BehaviorTree>
</root>
