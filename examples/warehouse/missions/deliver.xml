<!-- The porter takes a can from the bin to the bench, by a plan. The trees cross, pick and put are its actions. -->
<root BTCPP_format="4" main_tree_to_execute="Deliver">
  <BehaviorTree ID="Deliver">
    <Lock resource="porter">
      <Sequence>
        <!-- A stand-in for the world: the bin is empty until a person has been asked. -->
        <Script code="filled := false"/>
        <OpenGripper name="empty_hand"/>
        <RemoveObstacle name="last_can_is_packed" object="can"/>
        <NavigateToPose name="to_bin" goal="bin"/>
        <ClearFact fact="(at bench) (lies-at can bench) (holding can)"/>
        <SetFact fact="(at bin) (lies-at can bin) (hand-empty) (passable north) (passable south)"/>
        <AchieveGoal replans="{replans}"/>
        <GetObstaclePose name="where_is_can" object="can" pose="{can}"/>
        <NavigateToPose name="to_bay" goal="porter_bay"/>
      </Sequence>
    </Lock>
  </BehaviorTree>

  <BehaviorTree ID="cross">
    <Sequence>
      <Fallback>
        <NavigateToPose name="into_corridor" goal="{way}"/>
        <!-- What the robot has learnt goes into the knowledge base, so that the next plan goes another way. -->
        <ForceFailure><ClearFact fact="(passable ?way)"/></ForceFailure>
      </Fallback>
      <NavigateToPose name="to_place" goal="{to}"/>
    </Sequence>
  </BehaviorTree>

  <!-- The poses are in the map, 12 cm over the grasp, with the hand pointing down. -->
  <BehaviorTree ID="pick">
    <Assisted>
      <Sequence name="take_can">
        <OpenGripper name="open"/>
        <MoveToPose name="approach" goal="0.65;6;0.7;0;1;0;0" frame="map" bounds="0;0;0;0;0;3.15"/>
        <AddObstacle name="see_can" object="can" shape="cylinder" size="0.03;0.1" pose="0.65;6;0.55" frame="map"
                     _skipIf="!@filled"/>
        <Script code="@filled = true"/>
        <Finally>
          <Sequence>
            <MoveRelative name="descend" translation="0;0;-0.12" speed="0.1"/>
            <CloseGripper name="grasp" require_object="true"/>
          </Sequence>
          <MoveRelative name="lift" translation="0;0;0.12" speed="0.1"/>
        </Finally>
        <MoveJoints name="stow" posture="stowed"/>
      </Sequence>
    </Assisted>
  </BehaviorTree>

  <BehaviorTree ID="put">
    <Assisted>
      <Sequence name="leave_can">
        <MoveToPose name="approach" goal="11.35;6;0.7;0;1;0;0" frame="map" bounds="0;0;0;0;0;3.15"/>
        <MoveRelative name="lower" translation="0;0;-0.12" speed="0.1"/>
        <OpenGripper name="release"/>
        <MoveRelative name="retreat" translation="0;0;0.12"/>
        <MoveJoints name="stow" posture="stowed"/>
      </Sequence>
    </Assisted>
  </BehaviorTree>

  <TreeNodesModel>
    <SubTree ID="cross"><input_port name="way"/><input_port name="to"/></SubTree>
  </TreeNodesModel>
</root>
