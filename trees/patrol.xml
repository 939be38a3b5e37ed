<!--
  A patrol that goes to its dock when the battery is low, and then carries on where it left off.
  It runs on maps/plant.yaml, with the names in locations.yaml. docs/reference/navigation.md has the command.
-->
<root BTCPP_format="4" main_tree_to_execute="Patrol">
  <BehaviorTree ID="Patrol">
    <Repeat name="rounds" num_cycles="4">
      <!-- The battery is looked at all the time. When it is low, the round is halted and the robot brakes. -->
      <ReactiveSequence>
        <Fallback name="keep_charged">
          <Inverter><IsBatteryLow min_battery="0.25"/></Inverter>
          <SubTree ID="Recharge"/>
        </Fallback>
        <!-- Unlike Sequence and LoopString, this keeps its place through a halt. -->
        <ForEach name="round" items="goods_in;paint_booth;lathe;fire_exit;racks" item="{place}">
          <NavigateToPose name="visit" goal="{place}"/>
        </ForEach>
      </ReactiveSequence>
    </Repeat>
  </BehaviorTree>

  <BehaviorTree ID="Recharge">
    <Sequence>
      <DockRobot name="dock" dock_id="dock"/>
      <RetryUntilSuccessful name="until_charged" num_attempts="-1">
        <Delay delay_msec="5000">
          <Inverter><IsBatteryLow min_battery="0.95"/></Inverter>
        </Delay>
      </RetryUntilSuccessful>
      <UndockRobot name="undock"/>
    </Sequence>
  </BehaviorTree>
</root>
