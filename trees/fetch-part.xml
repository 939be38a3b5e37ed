<!--
  Fetches a part from a shelf. None of its leaves has code here, so it is for `missiontree rehearse`, with the
  scenarios in scenarios/. It has a bug that shows only when a cancel follows a fault: docs/reference/rehearsal.md finds it.
-->
<root BTCPP_format="4" main_tree_to_execute="FetchPart">
  <BehaviorTree ID="FetchPart">
    <Sequence>
      <Action ID="Undock"/>
      <Timeout msec="60000">
        <ReactiveSequence>
          <Condition ID="IsBumperClear"/>
          <Action ID="DriveTo" name="to_shelf" place="shelf"/>
        </ReactiveSequence>
      </Timeout>
      <Fallback>
        <Finally>
          <Sequence>
            <RetryUntilSuccessful num_attempts="2"><Action ID="Grasp" name="grip" width="{width}"/></RetryUntilSuccessful>
            <Action ID="DriveTo" name="to_bench" place="bench"/>
          </Sequence>
          <Action ID="Release"/>
        </Finally>
        <!-- The last resort has no Finally. -->
        <Sequence>
          <Action ID="Grasp" name="pinch" style="pinch" width="{width}"/>
          <ForceSuccess><Action ID="DriveTo" name="creep_to_bench" place="bench"/></ForceSuccess>
          <Action ID="Release"/>
        </Sequence>
      </Fallback>
      <Action ID="Dock"/>
    </Sequence>
  </BehaviorTree>

  <TreeNodesModel>
    <Condition ID="IsBumperClear"/>
    <Action ID="Undock"/>
    <Action ID="Dock"/>
    <Action ID="DriveTo"><input_port name="place" type="std::string"/></Action>
    <Action ID="Grasp">
      <input_port name="style" type="std::string" default="power"/>
      <output_port name="width" type="double"/>
    </Action>
    <Action ID="Release"/>
  </TreeNodesModel>
</root>
