<!-- Drives to a place and back to the charger. Its schedule says which robot, and which place. -->
<root BTCPP_format="4">
  <BehaviorTree ID="Visit">
    <Lock resource="{robot}">
      <Sequence>
        <NavigateToPose name="there" goal="{place}"/>
        <DockRobot name="back" dock_id="charger"/>
      </Sequence>
    </Lock>
  </BehaviorTree>
</root>
