import type { ControlContext } from '../../tree/context.js';
import { control } from '../../tree/define/control.js';
import { ActionError, type Failure, failureAt, failureFrom } from '../../tree/failure.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, output } from '../../tree/ports/port.js';
import type { Status } from '../../tree/status.js';
import { definitionOf, nodeOf } from '../execution/plan-tree.js';
import { formatCondition } from '../pddl/format-formula.js';
import type { Plan } from '../pddl/model.js';
import { culpritOf } from '../validation/formula-parts.js';
import { NO_SCOPE } from '../validation/world.js';
import type { Workspace } from '../workspace.js';
import { attachPlan, detachAll, failingOnError, goalPort, searchPorts, sequentialPort } from './plan-nodes.js';
import { goalOf, planType } from './ports.js';

const portsFor = (workspace: Workspace) => ({
  goal: goalPort(workspace),
  max_replans: input.integer({
    min: -1,
    default: 3,
    description: 'How often it plans again for one goal. -1 is no limit.',
  }),
  sequential: sequentialPort,
  ...searchPorts,
  plan: output(planType, { description: 'The latest plan.' }),
  replans: output.integer({ description: 'How often it has planned again for the present goal.' }),
});

interface State {
  /** In PDDL. */
  goal: string;
  phase: 'planning' | 'executing';
  replans: number;
  /** Why the last plan failed. */
  setback: string;
}

type Pursuit = ControlContext<ReturnType<typeof portsFor>, State>;

const freshState = (): State => ({ goal: '', phase: 'planning', replans: 0, setback: '' });

export function achieveGoal(workspace: Workspace): NodeType {
  function leave(node: Pursuit): void {
    workspace.unwatch(node);
    detachAll(node);
  }

  function pursue(node: Pursuit): Status {
    const { state, inputs } = node;
    const situation = workspace.situation(node.clock);
    const goal = goalOf(inputs.goal, situation, node.blackboard);
    if (node.previous !== 'RUNNING' || formatCondition(goal) !== state.goal) {
      if (node.previous === 'RUNNING') node.log('info', `Planning again for the new goal ${formatCondition(goal)}.`);
      detachAll(node);
      Object.assign(state, freshState(), { goal: formatCondition(goal) });
      node.outputs.replans = 0;
      if (node.previous !== 'RUNNING' && situation.world.holds(goal, NO_SCOPE)) return 'SUCCESS';
    }
    if (node.children.length === 0 || state.phase === 'planning') {
      const status = plan(node);
      if (status !== 'SUCCESS') return status;
    }
    const [tree] = node.children;
    const status = tree.tick();
    if (status === 'RUNNING') return status;
    if (status === 'FAILURE') return planAgain(node, tree.failure ?? failureAt(tree, 'failed', 'The plan failed.'));
    const culprit = culpritOf(situation.world, goal, NO_SCOPE);
    if (!culprit) return 'SUCCESS';
    return planAgain(
      node,
      failureAt(node.node, 'goal-not-reached', `The plan has ended, but ${culprit.fact} is false${culprit.detail}.`),
    );
  }

  /** Succeeds when a plan's tree is attached. */
  function plan(node: Pursuit): Status {
    const { state, inputs } = node;
    const { planning_msec, max_expansions } = inputs;
    const ports = { goal: '{goal}', plan: '{plan}', planning_msec, max_expansions };
    state.phase = 'planning';
    const planner =
      node.children[0] ??
      node.attach({
        definition: definitionOf('(Planner)', nodeOf('ComputePlan', ports, node.node.position)),
        blackboard: { goal: state.goal },
      });
    const status = planner.tick();
    if (status === 'RUNNING') return status;
    const { failure } = planner;
    if (failure)
      return node.failWith({
        ...failure,
        message: state.setback ? `${failure.message} Before that: ${state.setback}` : failure.message,
      });
    const steps = planner.blackboard.get('plan') as Plan;
    node.detach(planner);
    node.outputs.plan = steps;
    try {
      attachPlan(node, workspace, steps, inputs.sequential);
    } catch (error) {
      // The world may have changed while the planner ran.
      if (error instanceof ActionError && error.code === 'invalid-plan')
        return planAgain(node, failureFrom(node.node, error, error.code));
      throw error;
    }
    state.phase = 'executing';
    return 'SUCCESS';
  }

  function planAgain(node: Pursuit, failure: Failure): Status {
    const { state } = node;
    detachAll(node);
    if (state.replans === node.inputs.max_replans) {
      const spent =
        state.replans > 0
          ? ` It has planned again ${state.replans === 1 ? 'once' : `${state.replans} times`}, which is the limit.`
          : '';
      return node.failWith({ ...failure, message: failure.message + spent });
    }
    node.outputs.replans = ++state.replans;
    state.setback = failure.message;
    node.log('warning', `Planning again: ${failure.message}`);
    return plan(node);
  }

  return control('AchieveGoal', {
    description: `Plans for a goal and carries the plan out. When a step fails, a condition breaks or the goal changes, it stops
      the plan, waits until everything has stopped, and plans again. Succeeds when the goal holds at the end of a plan, or
      at the start. Fails if there is no plan, or after \`max_replans\`.`,
    children: 0,
    ports: portsFor(workspace),
    state: freshState,
    halt: leave,
    tick(node) {
      workspace.watch(node);
      const status = failingOnError(node, () => pursue(node));
      if (status !== 'RUNNING') leave(node);
      // A key may be written later in this same tick, which wakes nobody.
      else if (/[{?]/.test(node.node.attributes.goal ?? '')) node.wakeOnBeat();
      return status;
    },
  });
}
