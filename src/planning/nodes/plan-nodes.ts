import type { Child, ControlContext } from '../../tree/context.js';
import { action } from '../../tree/define/async-action.js';
import { control } from '../../tree/define/control.js';
import { syncAction } from '../../tree/define/sync-action.js';
import { ActionError } from '../../tree/failure.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, output, type Ports } from '../../tree/ports/port.js';
import { normalPlan } from '../arguments.js';
import { definitionOf, PLAN_TREE, planTree, requireValid } from '../execution/plan-tree.js';
import { goalsInOrder } from '../execution/timeline.js';
import type { Plan } from '../pddl/model.js';
import type { Workspace } from '../workspace.js';
import { goalOf, pddlType, planType, stepType } from './ports.js';

export const goalPort = (workspace: Workspace) =>
  input(pddlType('condition', workspace.parts.wording), {
    optional: true,
    description: "A PDDL condition. By default the knowledge base's goal.",
  });

export const searchPorts = {
  planning_msec: input.number({
    min: 0,
    default: 60_000,
    description: 'How long the planner may take. 0 is no limit.',
  }),
  max_expansions: input.integer({
    min: 0,
    default: 0,
    description: 'A limit that is the same on every machine. 0 is none.',
  }),
};

export const sequentialPort = input.boolean({
  default: false,
  description: 'Keeps the planned order of all starts and ends, so that the steps of a classical plan run one by one.',
});

const planPort = input(planType, {
  description: 'Steps from ComputePlan, or text such as `(move r1 a b) (grasp r1 cup)`.',
});

/** Turns what a tick throws for the world's sake into a FAILURE. */
export function failingOnError<Status>(node: Pick<ControlContext, 'fail'>, work: () => Status): Status | 'FAILURE' {
  try {
    return work();
  } catch (error) {
    if (error instanceof ActionError) return node.fail(error.code, error.message, error.details);
    throw error;
  }
}

/** Validates a plan against what is known now, and attaches its tree. */
export function attachPlan<P extends Ports, State>(
  node: ControlContext<P, State>,
  workspace: Workspace,
  plan: Plan,
  sequential: boolean,
): Child {
  const { domain } = workspace.situation(node.clock);
  const problem = workspace.problem(node.clock);
  requireValid(domain, problem, plan);
  const root = planTree(domain, problem, plan, {
    sequential,
    bodies: workspace.parts.bodies,
    repertoire: workspace.repertoireAt(node.node),
    position: node.node.position,
    graphAttributes: { validate: 'false' },
  });
  // An ID that no mission file has, so that it hides none of their trees.
  return node.attach({ definition: definitionOf(`(${PLAN_TREE})`, root) });
}

export function detachAll(node: Pick<ControlContext, 'children' | 'detach'>): void {
  for (const child of node.children) node.detach(child);
}

/** The leaves that make, check and run a plan. */
export function planNodes(workspace: Workspace): NodeType[] {
  const goal = goalPort(workspace);
  const cost = output.number({
    description: "The value of the problem's metric, or else the number of steps or the makespan.",
  });
  return [
    action('ComputePlan', {
      description: `Plans from the knowledge base to a goal, in a worker. Fails with \`unsolvable\` if no plan exists, and with
        \`planning-limit\` if the planner gave up.`,
      ports: {
        goal,
        ...searchPorts,
        plan: output(planType, { description: 'The steps, which have passed the validator.' }),
        cost,
        sub_goals: output.strings({
          description: 'The parts of the goal, in the order in which the plan achieves them.',
        }),
      },
      pure: true,
      async run(inputs, { clock, blackboard, signal, hold, progress }) {
        const situation = workspace.situation(clock);
        const { domain } = situation;
        const problem = workspace.problem(clock, goalOf(inputs.goal, situation, blackboard));
        const search = async () => {
          const planner = workspace.parts.planner ?? (await import('../built-in-planner.js')).builtInPlanner();
          return planner.plan(domain, problem, {
            signal,
            timeLimitMs: inputs.planning_msec || undefined,
            maxExpansions: inputs.max_expansions || undefined,
            maxMegabytes: workspace.parts.maxMegabytes,
            onProgress: (values) => progress({ ...values }),
          });
        };
        const result = await hold(search());
        if (result.status === 'unsolvable')
          throw new ActionError('unsolvable', result.message, { unreachableGoals: result.unreachableGoals });
        if (result.status === 'timeout')
          throw new ActionError('planning-limit', result.message, { limit: result.limit });
        const plan = normalPlan(result.steps);
        const { cost } = requireValid(domain, problem, plan);
        return { plan, cost, sub_goals: goalsInOrder(domain, problem, plan) };
      },
    }),
    syncAction('ValidatePlan', {
      description:
        'Succeeds if a plan leads from the knowledge base to a goal. Otherwise names the step and the fact that fail.',
      ports: { plan: planPort, goal, cost },
      pure: true,
      run(inputs, { clock, blackboard }) {
        const situation = workspace.situation(clock);
        const wanted =
          (inputs.goal ?? situation.goal) === undefined ? undefined : goalOf(inputs.goal, situation, blackboard);
        return { cost: requireValid(situation.domain, workspace.problem(clock, wanted), inputs.plan).cost };
      },
    }),
    control('ExecutePlan', {
      description: `Validates a plan against the knowledge base, turns it into a PlanGraph and runs that. Fails, before anything
        moves, if a step cannot be applied or has no body.`,
      children: 0,
      ports: { plan: planPort, sequential: sequentialPort },
      halt: detachAll,
      tick: (node) =>
        failingOnError(node, () => {
          const status = (
            node.children[0] ?? attachPlan(node, workspace, node.inputs.plan, node.inputs.sequential)
          ).tick();
          if (status !== 'RUNNING') detachAll(node);
          return status;
        }),
    }),
    action('PerformAction', {
      description: "Hands an action to the plugin's performer. Plans use it for the actions that have no other body.",
      ports: { action: input(stepType, { description: 'Such as `(move r1 a b)`.' }) },
      async run({ action }, context) {
        const { performer } = workspace.parts;
        if (!performer)
          throw new ActionError('no-performer', 'There is no performer. Give one to the planning plugin.');
        await performer(action, context);
      },
    }),
  ];
}
