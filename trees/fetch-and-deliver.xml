<!--
  A mobile robot fetches a can from a counter and delivers it to a desk. When a step fails, it gets help by the rules
  in fetch-and-deliver.recovery.yaml. Its places and postures are in fetch-and-deliver.data.yaml.

  The simulated counter is empty, so the grasp closes on nothing. It is tried again, then the tree Regrasp has its
  turn, and then you are asked. Answer "next", as you would after putting the can into the hand.

  missiontree run trees/fetch-and-deliver.xml
-->
<root BTCPP_format="4" main_tree_to_execute="FetchAndDeliver">
  <BehaviorTree ID="FetchAndDeliver">
    <Sequence>
      <NavigateToPose name="to_counter" goal="locations.counter"/>
      <SubTree ID="Pick"/>
      <NavigateToPose name="to_desk" goal="locations.desk"/>
      <SubTree ID="Place"/>
    </Sequence>
  </BehaviorTree>

  <BehaviorTree ID="Pick">
    <Sequence>
      <MoveToPose name="approach" goal="gripper_poses.above_table"/>
      <MoveLinear name="descend" goal="gripper_poses.on_table" speed="0.1"/>
      <Sequence name="grip">
        <OpenGripper name="open"/>
        <CloseGripper name="grasp" force="20" require_object="true"/>
      </Sequence>
      <SetBelief belief="holding_can" value="true"/>
      <MoveToPose name="lift" goal="gripper_poses.above_table"/>
      <MoveJoints name="stow" joints="joint_poses.stowed" velocity_scale="0.5"/>
    </Sequence>
  </BehaviorTree>

  <BehaviorTree ID="Place">
    <Sequence>
      <MoveToPose name="approach" goal="gripper_poses.above_table" velocity_scale="0.5"/>
      <MoveLinear name="lower" goal="gripper_poses.on_table" speed="0.1"/>
      <OpenGripper name="release"/>
      <SetBelief belief="holding_can" value="false"/>
      <MoveLinear name="retreat" goal="gripper_poses.above_table"/>
      <MoveJoints name="stow" joints="joint_poses.stowed"/>
    </Sequence>
  </BehaviorTree>

  <!-- Takes the arm out of the way and parks anew. The rules then have Pick begin again. -->
  <BehaviorTree ID="Regrasp">
    <Sequence>
      <OpenGripper name="let_go"/>
      <MoveToPose name="rise" goal="gripper_poses.above_table"/>
      <MoveJoints name="clear_view" joints="joint_poses.stowed"/>
      <BackUp name="back_off" backup_dist="0.3" backup_speed="0.15"/>
      <NavigateToPose name="park" goal="locations.counter"/>
    </Sequence>
  </BehaviorTree>
</root>
