<!-- The scout's round. A corridor that is blocked is left out, and named in the key `missed`. -->
<root BTCPP_format="4">
  <BehaviorTree ID="Patrol">
    <Lock resource="scout">
      <FollowWaypoints robot="scout" goals="south | gate | north | scout_bay" on_failure="skip" missed="{missed}"/>
    </Lock>
  </BehaviorTree>
</root>
