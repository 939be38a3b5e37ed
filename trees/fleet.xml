<!--
  One mission for three robots, each with an executor of its own. Every robot knows the tree Deliver, and the central
  computer runs Fleet. See "Fleets" in docs/reference/ros.md.
-->
<root BTCPP_format="4" main_tree_to_execute="Fleet">
  <BehaviorTree ID="Fleet">
    <Sequence>
      <Parallel name="both_shelves">
        <RemoteMission executor="r1/missiontree" tree="Deliver" inputs="to: 1;1;0" field="at" value="{r1_at}"/>
        <RemoteMission executor="r2/missiontree" tree="Deliver" inputs="to: 1;-1;0" field="at" value="{r2_at}"/>
      </Parallel>
      <RemoteMission executor="r3/missiontree" tree="Deliver" inputs="to: 0;2;1.57" field="at" value="{r3_at}"/>
    </Sequence>
  </BehaviorTree>

  <BehaviorTree ID="Deliver">
    <Sequence>
      <NavigateToPose goal="{to}"/>
      <GetCurrentPose current_pose="{at}"/>
      <Log message="Arrived."/>
    </Sequence>
  </BehaviorTree>

  <TreeNodesModel>
    <SubTree ID="Deliver">
      <input_port name="to">Where to drive.</input_port>
      <output_port name="at">Where the robot has stopped.</output_port>
    </SubTree>
  </TreeNodesModel>
</root>
