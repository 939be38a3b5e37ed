<!-- Sends a robot to wherever the rota wants it now. It runs on maps/plant.yaml; docs/schedules.md has the command. -->
<root BTCPP_format="4">
  <BehaviorTree ID="GoCharge">
    <Sequence>
      <GetAssignedCharger file="chargers.yaml" robot="porter" waypoint="{waypoint}" mode="{mode}"/>
      <NavigateToPose name="to_waypoint" goal="{waypoint}"/>
    </Sequence>
  </BehaviorTree>
</root>
