<root BTCPP_format="4">
  <BehaviorTree ID="Fetch">
    <ReactiveSequence>
      <IsPathClear/>
      <Sequence>
        <Drive metres="0.2"/>
        <Grasp force="15" width="{width}"/>
        <ScriptCondition code="width > 0.01"/>
      </Sequence>
    </ReactiveSequence>
  </BehaviorTree>
</root>
