import type { Executor } from '../../mission/executor.js';
import type { Mission } from '../../mission/mission.js';
import type { MissionResult } from '../../mission/result.js';
import type { Closable } from '../closable.js';
import type { GoalOutcome } from '../driver.js';
import type { GoalContext } from '../link/action-server.js';
import type { RosMessage } from '../messages/layout.js';
import { Intake, type MissionServer } from '../missions/intake.js';
import { plainText } from '../missions/wire.js';
import type { RosNode } from '../ros-node.js';
import { type PlanItem, PlanProgress } from './plan-progress.js';

const FEEDBACK_MS = 100;

const MISSION = `<root BTCPP_format="4"><BehaviorTree ID="execute_plan"><ExecutePlan plan="{plan}"/></BehaviorTree></root>`;

/** A float32 has seven digits: 5.001 arrives as 5.0009999, which the validator would take for a clash. */
function rounded(value: number): string {
  return Number(value.toPrecision(7)).toFixed(6);
}

function planText(items: readonly PlanItem[]): string {
  const line = ({ time, action, duration }: PlanItem): string =>
    `${rounded(time)}: ${action.replace(/\s+/g, ' ')}${duration > 0 ? ` [${rounded(duration)}]` : ''}`;
  return items.map(line).join('\n');
}

/** From Kilted on, PlanSys2's result has a number with named values in place of `success`. */
function verdictOf(ros: RosNode, status: MissionResult['status']): RosMessage {
  const layout = ros.session.driver.layoutOf('plansys2_msgs/action/ExecutePlan_Result');
  if (!layout?.fields.has('result')) return { success: status === 'SUCCEEDED' };
  return { result: { SUCCEEDED: 'SUCCESS', FAILED: 'FAILURE', CANCELED: 'PREEMPT' }[status] };
}

/** How to serve `execute_plan`. */
export interface PlanServerOptions {
  /** Whether it takes goals from the start, as it does by default. */
  readonly active?: boolean;
}

/**
 * The plugin that serves PlanSys2's `execute_plan`. The executor needs the planning plugin, whose knowledge base the plan
 * is checked against and changes. As in PlanSys2, a plan that fails ends its goal as succeeded, with `success` false.
 */
export function planServer(ros: RosNode, options: PlanServerOptions = {}): MissionServer {
  const intake = new Intake(ros, options.active);
  const { wall } = ros.session.driver;
  let server: Closable | undefined;

  async function execute(executor: Executor, given: readonly PlanItem[], context: GoalContext): Promise<GoalOutcome> {
    const { id, feedback } = context;
    const items = given.toSorted((a, b) => a.time - b.time);
    const progress = new PlanProgress(ros, items);
    const watch = (mission: Mission): unknown => mission.id === id && mission.on('progress', progress.hear);
    const report = (): void => {
      feedback({ action_execution_status: progress.infos });
      timer = wall.setTimer(FEEDBACK_MS, report);
    };
    let timer = wall.setTimer(FEEDBACK_MS, report);
    executor.on('start', watch);
    const result = await intake.run(
      executor,
      { id, missionPlan: MISSION, blackboard: { plan: planText(items) } },
      context,
    );
    executor.off('start', watch);
    timer.cancel();
    progress.end(result);
    if (result.status === 'FAILED') ros.log('error', plainText(result.reason));
    return {
      status: result.status === 'CANCELED' ? 'canceled' : 'succeeded',
      result: { ...verdictOf(ros, result.status), action_execution_status: progress.infos },
    };
  }

  return {
    name: 'plan-server',
    activate: intake.activate,
    deactivate: intake.deactivate,
    setup(executor) {
      executor.prepare(MISSION, undefined);
      server = ros.serveAction<{ plan: { items: PlanItem[] } }>('plansys2_msgs/action/ExecutePlan', 'execute_plan', {
        accepts: intake.accepts,
        execute: ({ plan }, context) => execute(executor, plan.items, context),
      });
    },
    teardown: () => server?.close(),
  };
}
