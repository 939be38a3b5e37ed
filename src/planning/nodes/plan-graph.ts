import type { ControlContext } from '../../tree/context.js';
import { control } from '../../tree/define/control.js';
import type { NodeType } from '../../tree/node-type.js';
import { input } from '../../tree/ports/port.js';
import { Bookkeeping } from '../execution/bookkeeping.js';
import { GroundStep } from '../execution/ground-step.js';
import { PlanRun, type RunState } from '../execution/plan-run.js';
import { requireValid } from '../execution/plan-tree.js';
import { NO_DOMAIN, type Workspace } from '../workspace.js';
import { failingOnError } from './plan-nodes.js';
import { settingsOf } from './plan-step.js';

const ports = {
  validate: input.boolean({ default: true, description: 'Whether the whole plan is validated before its first step.' }),
};

type Graph = ControlContext<typeof ports, RunState>;

export function planGraph(workspace: Workspace): NodeType {
  const { situation, timedFacts } = workspace.parts;
  /** Made from the tree alone, so a mission that is resumed makes it again. */
  const runs = new WeakMap<Graph, PlanRun<typeof ports>>();

  function runOf(node: Graph): PlanRun<typeof ports> {
    let run = runs.get(node);
    if (!run) {
      const settings = settingsOf(node.children);
      const steps = situation && settings.map(({ step }) => new GroundStep(situation.domain, step));
      run = new PlanRun(node, settings, steps && { steps, books: new Bookkeeping(situation) });
      runs.set(node, run);
    }
    return run;
  }

  function begin(node: Graph): void {
    Object.assign(node.state, {
      began: node.now,
      flowedUntil: node.now,
      phases: node.children.map(() => 'waiting'),
      open: [],
    });
    if (!situation) node.log('warning', `The plan runs in its order, but no condition is checked. ${NO_DOMAIN}`);
    else if (node.inputs.validate) {
      requireValid(
        situation.domain,
        workspace.problem(node.clock),
        settingsOf(node.children).map(({ step }) => step),
      );
    }
  }

  return control('PlanGraph', {
    description: `Runs its PlanSteps side by side, each start and end after those that it names. Checks conditions in the knowledge
      base and applies effects to it. If a step fails or a condition breaks, it halts all steps, rolls back their start effects
      and fails.`,
    ports,
    state: (): RunState => ({ began: 0, flowedUntil: 0, phases: [], open: [] }),
    tick(node) {
      const untilTimedFact = timedFacts?.catchUp(node.clock.now()) ?? Infinity;
      workspace.watch(node);
      const status = failingOnError(node, () => {
        if (node.previous !== 'RUNNING') begin(node);
        return runOf(node).tick(timedFacts?.latest === node.clock.now());
      });
      if (status !== 'RUNNING') workspace.unwatch(node);
      else if (untilTimedFact < Infinity) node.wakeAt(node.now + untilTimedFact);
      return status;
    },
    halt(node) {
      workspace.unwatch(node);
      // A suspended mission goes on later with these steps under way.
      if (node.state.open.length > 0 && !workspace.missionOf(node.node)?.suspended) runOf(node).abandon();
    },
  });
}
