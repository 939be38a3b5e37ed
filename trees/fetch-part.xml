<!--
  Fetches a part from a shelf. None of its leaves has code here, so it is for `missiontree rehearse`, with the
  scenarios in scenarios/. It has a bug that shows only when a cancel follows a fault: docs/rehearsal.md finds it.
-->
<root BTCPP_format="4" main_tree_to_execute="FetchPart">
  <BehaviorTree ID="FetchPart">
    <Sequence>
      <Undock/>
      <Timeout msec="60000">
        <ReactiveSequence>
          <IsBumperClear/>
          <DriveTo name="to_shelf" place="shelf"/>
        </ReactiveSequence>
      </Timeout>
      <Fallback>
        <Finally>
          <Sequence>
            <RetryUntilSuccessful num_attempts="2"><Grasp name="grip" width="{width}"/></RetryUntilSuccessful>
            <DriveTo name="to_bench" place="bench"/>
          </Sequence>
          <Release/>
        </Finally>
        <!-- The last resort has no Finally. -->
        <Sequence>
          <Grasp name="pinch" style="pinch" width="{width}"/>
          <ForceSuccess><DriveTo name="creep_to_bench" place="bench"/></ForceSuccess>
          <Release/>
        </Sequence>
      </Fallback>
      <Dock/>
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
