<!-- The work of deliveries.yaml. Each resource there is also a named place on the map. -->
<root BTCPP_format="4">
  <BehaviorTree ID="Carry">
    <Sequence>
      <NavigateToPose name="fetch" goal="{from}"/>
      <NavigateToPose name="deliver" goal="{to}"/>
    </Sequence>
  </BehaviorTree>

  <!-- A stand-in for the machines: it only waits. -->
  <BehaviorTree ID="Machine">
    <Sequence>
      <Script code="msec := duration * 1000"/>
      <Sleep msec="{msec}"/>
    </Sequence>
  </BehaviorTree>
</root>
