<!--
  Three robots fetch the parts of a cart side by side, and one puts it together. The east door, which the plan takes
  for open, turns out to be shut, so they plan again and go round.
  The PDDL files of the same name are found beside this one. Each action is carried out by the tree of its name.
-->
<root BTCPP_format="4" main_tree_to_execute="Assembly">
  <BehaviorTree ID="Assembly">
    <Sequence>
      <Parallel name="line_up">
        <NavigateToPose robot="r1" goal="0;-1;0"/>
        <NavigateToPose robot="r2" goal="0;0;0"/>
        <NavigateToPose robot="r3" goal="0;1;0"/>
      </Parallel>
      <AchieveGoal goal="(assembled cart)" replans="{replans}"/>
      <TestFact fact="(assembled cart)"/>
    </Sequence>
  </BehaviorTree>

  <BehaviorTree ID="drive">
    <Sequence>
      <Sleep name="look_at_door" msec="2000"/>
      <!-- What a robot learns goes into the knowledge base. That breaks the action's condition, and ends the plan. -->
      <Fallback>
        <ScriptCondition name="door_is_open" code="door != shut_door"/>
        <ForceFailure>
          <ClearFact fact="(open ?door)"/>
        </ForceFailure>
      </Fallback>
      <GetFluent fluent="(x ?to)" value="{x}"/>
      <GetFluent fluent="(y ?to)" value="{y}"/>
      <GetFluent fluent="(lane ?robot)" value="{lane}"/>
      <Script code="goal := x .. ';' .. (y + lane) .. ';0'"/>
      <NavigateToPose robot="{robot}" goal="{goal}"/>
    </Sequence>
  </BehaviorTree>

  <!-- Stand-ins for the arms. -->
  <BehaviorTree ID="pick">
    <Sleep msec="{planned_msec}"/>
  </BehaviorTree>

  <BehaviorTree ID="place">
    <Sleep msec="{planned_msec}"/>
  </BehaviorTree>

  <BehaviorTree ID="assemble">
    <Sleep msec="{planned_msec}"/>
  </BehaviorTree>

  <!-- An action's tree is given each parameter under its name, and the planned duration. -->
  <TreeNodesModel>
    <SubTree ID="drive">
      <input_port name="robot"/>
      <input_port name="door"/>
      <input_port name="to"/>
      <input_port name="shut_door" default="east_door">A stand-in for a sensor: the door that is really shut.</input_port>
    </SubTree>
    <SubTree ID="pick"><input_port name="planned_msec"/></SubTree>
    <SubTree ID="place"><input_port name="planned_msec"/></SubTree>
    <SubTree ID="assemble"><input_port name="planned_msec"/></SubTree>
  </TreeNodesModel>
</root>
