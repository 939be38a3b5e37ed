<!--
  Two robots cross the plant in opposite directions, through a door that takes one at a time.
  It runs on maps/plant.yaml, with r1 starting at goods_in and r2 at lathe. docs/reference/navigation.md has the command.
-->
<root BTCPP_format="4" main_tree_to_execute="SharedDoor">
  <BehaviorTree ID="SharedDoor">
    <Parallel>
      <SubTree ID="Cross" name="r1" robot="r1" entry="door_west_in" exit="door_east_out" goal="paint_booth"/>
      <SubTree ID="Cross" name="r2" robot="r2" entry="door_east_in" exit="door_west_out" goal="fire_exit"/>
    </Parallel>
  </BehaviorTree>

  <BehaviorTree ID="Cross">
    <Sequence>
      <NavigateToPose name="to_door" robot="{robot}" goal="{entry}"/>
      <!-- The second robot waits here. The door stays locked until the first has stopped beyond it, on a cancel too. -->
      <Lock resource="door">
        <NavigateToPose name="through_door" robot="{robot}" goal="{exit}"/>
      </Lock>
      <NavigateToPose name="to_goal" robot="{robot}" goal="{goal}"/>
    </Sequence>
  </BehaviorTree>
</root>
