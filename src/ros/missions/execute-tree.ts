// BehaviorTree.ROS2's interface, so that the clients of its TreeExecutionServer need no change.
import type { Executor } from '../../mission/executor.js';
import type { TaskFeedback, TaskResult } from '../../mission/task.js';
import type { Closable } from '../closable.js';
import type { GoalOutcome } from '../driver.js';
import type { RosNode } from '../ros-node.js';
import type { Intake } from './intake.js';
import { knownTrees } from './services.js';
import { plainText } from './wire.js';

const EXECUTE_TREE = 'btcpp_ros2_interfaces/action/ExecuteTree';
const GET_TREES = 'btcpp_ros2_interfaces/srv/GetTrees';

const NODE_STATUS = { IDLE: 0, RUNNING: 1, SUCCESS: 2, FAILURE: 3 };

interface TreeGoal {
  readonly target_tree: string;
  readonly payload: string;
}

const feedbackOf = ({ running }: TaskFeedback) => ({ message: plainText(running.map(({ path }) => path).join(', ')) });

/** As there, a tree that was canceled is RUNNING, and one that could not start is IDLE. */
function outcomeOf({ status, reason, failure }: TaskResult): GoalOutcome {
  const result = (node: keyof typeof NODE_STATUS, message: string | undefined) => ({
    node_status: { status: NODE_STATUS[node] },
    return_message: plainText(message),
  });
  if (status === 'SUCCEEDED')
    return { status: 'succeeded', result: result('SUCCESS', 'Tree finished with status: SUCCESS') };
  if (status === 'CANCELED') return { status: 'canceled', result: result('RUNNING', reason) };
  if (!failure) return { status: 'aborted', result: result('IDLE', reason) };
  return { status: 'aborted', result: result('FAILURE', `Tree finished with status: FAILURE. ${reason}`) };
}

/**
 * Serves the action `bt_execution` and the service `get_loaded_trees`, as far as their types are installed. The parameter
 * `action_name` renames the action, and an empty one turns both off. With a `name`, they are under `NAME/`.
 */
export function serveExecuteTree(ros: RosNode, executor: Executor, intake: Intake, name?: string): Closable[] {
  const action = ros.hasType(`${EXECUTE_TREE}_Goal`) && ros.parameter('action_name', 'bt_execution');
  if (!action) return [];
  const under = (own: string): string => (name ? `${name}/${own.replace(/^~?\//, '')}` : own);
  const server = ros.serveAction<TreeGoal>(EXECUTE_TREE, under(action), {
    accepts: intake.accepts,
    execute({ target_tree: tree, payload }, context) {
      const command = { id: context.id, tree, blackboard: payload ? { payload } : undefined };
      return intake.run(executor, command, context, feedbackOf).then(outcomeOf);
    },
  });
  if (!ros.hasType(`${GET_TREES}_Request`)) return [server];
  const names = () => [...new Set([...executor.commands.reach.libraryNames(), ...knownTrees(executor)])];
  return [server, ros.serveService(GET_TREES, under('get_loaded_trees'), () => ({ tree_ids: names() }))];
}
