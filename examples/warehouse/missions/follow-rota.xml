<!-- Sends each robot to where the rota wants it now. One that is on a mission finishes that first. -->
<root BTCPP_format="4" main_tree_to_execute="FollowRota">
  <BehaviorTree ID="FollowRota">
    <ParallelAll>
      <SubTree name="porter" ID="GoToAssigned" robot="porter"/>
      <SubTree name="scout" ID="GoToAssigned" robot="scout"/>
    </ParallelAll>
  </BehaviorTree>

  <BehaviorTree ID="GoToAssigned">
    <Lock resource="{robot}">
      <Sequence>
        <GetAssignedCharger robot="{robot}" waypoint="{waypoint}" mode="{mode}"/>
        <IfThenElse>
          <ScriptCondition code="mode == 'charge'"/>
          <DockRobot name="dock" dock_id="{waypoint}"/>
          <NavigateToPose name="park" goal="{waypoint}"/>
        </IfThenElse>
      </Sequence>
    </Lock>
  </BehaviorTree>
</root>
