<!--
  A mobile robot takes a can from a counter, under a hanging lamp, and sets it down on a desk.
  Its arm, and the furniture, are in pick-and-place.arms.yaml.

  missiontree run trees/pick-and-place.xml
-->
<root BTCPP_format="4" main_tree_to_execute="PickAndPlace">
  <BehaviorTree ID="PickAndPlace">
    <Sequence>
      <!-- A real mission would have this from a camera. -->
      <AddObstacle name="see_can" object="can" shape="cylinder" size="0.03;0.1" pose="2.42;0.25;0.55" frame="map"/>
      <NavigateToPose name="to_counter" goal="2.05;0;0"/>
      <SubTree ID="Pick" above="2.42;0.25;0.7;0;1;0;0"/>
      <NavigateToPose name="to_desk" goal="0;2.05;1.57"/>
      <SubTree ID="Place" above="-0.1;2.45;0.7;0;1;0;0"/>
      <GetObstaclePose name="where_is_can" object="can" pose="{can}"/>
    </Sequence>
  </BehaviorTree>

  <!-- `above` is 12 cm over the grasp, in the map, with the hand pointing down. A can is round, so any yaw will do. -->
  <BehaviorTree ID="Pick">
    <Sequence>
      <IsReachable name="can_reach" goal="{above}" frame="map" bounds="0;0;0;0;0;3.15"/>
      <OpenGripper name="open"/>
      <MoveToPose name="approach" goal="{above}" frame="map" bounds="0;0;0;0;0;3.15"/>
      <MoveRelative name="descend" translation="0;0;0.12" axes="tool" speed="0.1"/>
      <CloseGripper name="grasp" force="20" require_object="true"/>
      <MoveRelative name="lift" translation="0;0;0.12" speed="0.1"/>
      <MoveJoints name="stow" posture="stowed" velocity_scale="0.5"/>
    </Sequence>
  </BehaviorTree>

  <BehaviorTree ID="Place">
    <Sequence>
      <MoveToPose name="approach" goal="{above}" frame="map" bounds="0;0;0;0;0;3.15" velocity_scale="0.5"/>
      <MoveRelative name="lower" translation="0;0;0.12" axes="tool" speed="0.1"/>
      <OpenGripper name="release"/>
      <MoveRelative name="retreat" translation="0;0;0.12"/>
      <MoveJoints name="stow" posture="stowed"/>
    </Sequence>
  </BehaviorTree>
</root>
