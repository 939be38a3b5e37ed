import { createExecutor, parseMission } from 'missiontree';
import { missionServer } from 'missiontree/ros';
import { expect, test } from 'vitest';
import { StandInRos } from './stand-in/network.js';

const TREES = `<root BTCPP_format="4">
  <BehaviorTree ID="Echo"><ScriptCondition code="payload == 'A3'"/></BehaviorTree>
  <BehaviorTree ID="Nap"><Sleep name="nap" msec="60000"/></BehaviorTree>
</root>`;

const TYPES = {
  'btcpp_ros2_interfaces/msg/NodeStatus': 'uint8 status',
  'btcpp_ros2_interfaces/action/ExecuteTree':
    'string target_tree, string payload --- NodeStatus node_status, string return_message --- string message',
  'btcpp_ros2_interfaces/srv/GetTrees': '--- string[] tree_ids',
};

test("BehaviorTree.ROS2's clients list, run and cancel trees", async () => {
  const network = new StandInRos(TYPES);
  const plugins = [missionServer(network.node('missiontree'))];
  await createExecutor({ clock: network.clock, trees: [parseMission(TREES)], plugins });
  const client = network.node('client');
  const action = client.action('btcpp_ros2_interfaces/ExecuteTree', 'bt_execution');
  const run = async (goal, options) => {
    const { status, result } = await action.send(goal, options);
    return [status, result.node_status.status, result.return_message];
  };

  const { tree_ids } = await client.service('btcpp_ros2_interfaces/GetTrees', 'get_loaded_trees').call();
  expect(tree_ids).toEqual(['Echo', 'Nap']);
  expect(await run({ target_tree: 'Echo', payload: 'A3' })).toEqual(['succeeded', 2, expect.stringMatching(/SUCCESS/)]);
  expect(await run({ target_tree: 'Echo', payload: 'B' })).toEqual(['aborted', 3, expect.stringMatching(/FAILURE/)]);
  expect(await run({ target_tree: 'Eco' })).toEqual(['aborted', 0, expect.stringContaining('Did you mean "Echo"?')]);

  const cancel = new AbortController();
  const onFeedback = ({ message }) => message === 'nap' && cancel.abort();
  expect((await run({ target_tree: 'Nap' }, { signal: cancel.signal, onFeedback })).slice(0, 2)).toEqual([
    'canceled',
    1,
  ]);
});
