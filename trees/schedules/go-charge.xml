<!-- Sends a robot to wherever the rota wants it now. The host in missiontree.yaml gives the rota. -->
<root BTCPP_format="4">
  <BehaviorTree ID="GoCharge">
    <Sequence>
      <GetAssignedCharger robot="porter" waypoint="{waypoint}" mode="{mode}"/>
      <NavigateToPose name="to_waypoint" goal="{waypoint}"/>
    </Sequence>
  </BehaviorTree>
</root>
