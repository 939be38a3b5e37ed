import type { Executor } from '../../mission/executor.js';
import type { RehearsedPlugin } from '../../rehearsal/plugin.js';
import { action } from '../../tree/define/async-action.js';
import { control } from '../../tree/define/control.js';
import { input, output } from '../../tree/ports/port.js';
import type { PlanLoopOptions, PlanLoopState } from './options.js';
import { firstState, type LoopPorts, type LoopState, Round } from './round.js';

/** Settles as the work does, or at once on an abort: a planner moves nothing, so it need not be waited for. */
function untilAbort<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    signal.addEventListener('abort', () => reject(signal.reason));
    work.then(resolve, reject);
  });
}

/**
 * A plugin with one node of this type, which has a planner break its `goal` into steps, gives each to its worker, and
 * plans again until the goal is met or a limit is reached.
 */
export function planLoop(type: string, options: PlanLoopOptions): RehearsedPlugin {
  const { workers, maxSteps = 20, maxReplans = 3 } = options;
  if (!(workers?.length > 0) || typeof options.plan !== 'function')
    throw new TypeError(`${type} needs "workers" and "plan".`);
  if (![maxSteps - 1, maxReplans].every((count) => Number.isInteger(count) && count >= 0)) {
    throw new RangeError(`${type} needs whole numbers: maxSteps from 1, and maxReplans from 0.`);
  }
  let executor: Executor;

  const consult = action(`${type}.Consult`, {
    description: `A call of the planner or the evaluator. ${type} puts it into the tree; a mission file does not.`,
    ports: { state: input.unknown({ key: 'state' }), reply: output.unknown({ key: 'reply' }) },
    repeatable: true,
    async run(inputs, { node, signal, clock, sleep, hold, log }) {
      const given = [inputs.state as PlanLoopState, { signal, clock, sleep, hold, log }] as const;
      const reply = node.name === 'plan' ? options.plan(...given) : options.evaluate?.(...given);
      return { reply: await untilAbort<unknown>(Promise.resolve(reply), signal) };
    },
  });

  const loop = control<LoopPorts, LoopState>(type, {
    description: options.description ?? `Plans for a goal, and gives the steps to ${workers.join(', ')}.`,
    children: 0,
    ports: {
      goal: input.string({ description: 'What the planner is asked for.' }),
      max_steps: input.integer({ min: 1, default: maxSteps, description: 'The most steps of all plans together.' }),
      max_replans: input.integer({ min: 0, default: maxReplans, description: 'The most plans after the first.' }),
      timeout_msec: input.number({
        min: 0,
        default: 120_000,
        description: 'For one call of the planner or the evaluator. 0 is no limit.',
      }),
      history: output.unknown({ description: 'The steps that have run, with their results.' }),
    },
    state: firstState,
    halt: (node) => new Round(node, options, executor).detachAll(),
    tick(node) {
      if (node.previous !== 'RUNNING') Object.assign(node.state, firstState());
      return new Round(node, options, executor).tick();
    },
  });

  return {
    name: `plan loop ${type}`,
    nodes: [loop, consult],
    logic: [type, consult.type],
    usesWorld: [type],
    setup(owner) {
      executor = owner;
    },
  };
}
