import { InputError } from '../../text/diagnostic.js';
import type { NodeInfo } from '../../tree/context.js';
import { decorator } from '../../tree/define/control.js';
import { input } from '../../tree/ports/port.js';
import { listOf, type PortType } from '../../tree/ports/port-type.js';
import { referencedKey } from '../../tree/ports/reference.js';
import type { Gate } from '../execution/ordering.js';
import type { PlanStep as Step } from '../pddl/model.js';
import { stepType } from './ports.js';

const eventType: PortType<string> = {
  name: 'event',
  parse(text) {
    if (/^\s*\d+\.(start|end)\s*$/.test(text)) return text.trim();
    throw new Error(`"${text}" is not the start or end of a step. Write it like 3.end or 2.start.`);
  },
  accept: () => undefined,
};

const seconds = (description: string) => input.number({ min: 0, optional: true, description });

const ports = {
  step: input.integer({ min: 0, description: 'Its number, by which other steps name it.' }),
  action: input(stepType, { description: 'The action of the domain, such as `(move r1 a b)`.' }),
  time: seconds('Its planned start in seconds. Only the validator reads this.'),
  duration: seconds('Its planned duration in seconds.'),
  duration_overrun_percentage: input.number({ min: 0, optional: true, description: 'How much longer it may take.' }),
  start_after: input(listOf(eventType), {
    optional: true,
    description: 'What its start waits for, such as `1.end;2.start`.',
  }),
  end_after: input(listOf(eventType), {
    optional: true,
    description: 'What its end effects wait for, once its child is done.',
  }),
  start_not_before: seconds('Its earliest start, in seconds since the plan began.'),
  end_not_before: seconds('Its earliest end, in seconds since the plan began.'),
};

export const PlanStep = decorator('PlanStep', {
  description: `One step of a PlanGraph. Runs its child, which carries out the action, and halts it with the code \`overrun\` if it
    takes more than \`duration_overrun_percentage\` longer than planned. A pause does not count. Its ports take no keys.`,
  ports,
  state: () => ({ began: 0 }),
  tick(node) {
    const { state, child, inputs } = node;
    if (node.node.parent?.type !== 'PlanGraph') throw new Error('A PlanStep belongs directly in a PlanGraph.');
    if (node.previous !== 'RUNNING') state.began = node.now;
    const status = child.tick();
    const { duration, duration_overrun_percentage: percent } = inputs;
    if (status !== 'RUNNING' || duration === undefined || percent === undefined) return status;
    const deadline = state.began + 10 * duration * (100 + percent);
    // An action that ends just in time gets its turn first.
    if (node.now <= deadline) return node.wakeAt(deadline + 1);
    return node.fail('overrun', `It has taken over ${percent}% longer than its planned ${duration} s.`);
  },
});

/** A PlanStep as its graph needs it. */
export interface StepSettings {
  readonly step: Step;
  readonly start: Gate;
  readonly end: Gate;
}

function literal<T>(node: NodeInfo, name: string, { type }: { type: PortType<T> }): T | undefined {
  const text = node.attributes[name];
  if (text === undefined || referencedKey(text, name) === undefined)
    return text === undefined ? text : type.parse(text);
  throw InputError.at(
    node.position,
    'bad-plan-step',
    `The port "${name}" of a PlanStep cannot take a key. Write its value.`,
  );
}

/** Reads the children of a PlanGraph. Throws an `InputError` if they do not fit together. */
export function settingsOf(children: readonly NodeInfo[]): StepSettings[] {
  const refuse = ({ position }: NodeInfo, message: string): never => {
    throw InputError.at(position, 'bad-plan-step', message);
  };
  const indexes = new Map<number | undefined, number>();
  for (const [index, child] of children.entries()) {
    if (child.type !== 'PlanStep') refuse(child, `A PlanGraph holds only PlanSteps. Put this ${child.type} into one.`);
    const number = literal(child, 'step', ports.step);
    if (indexes.has(number)) refuse(child, `Two steps have the number ${number}. Change one.`);
    indexes.set(number, index);
  }
  return children.map((child) => {
    const gate = (point: 'start' | 'end'): Gate => ({
      notBefore: literal(child, `${point}_not_before`, ports.start_not_before) ?? 0,
      after: (literal(child, `${point}_after`, ports.start_after) ?? []).map((event) => ({
        index:
          indexes.get(Number.parseInt(event, 10)) ?? refuse(child, `It waits for ${event}, but there is no such step.`),
        point: event.endsWith('start') ? 'start' : 'end',
      })),
    });
    const { action = '', args = [] } = literal(child, 'action', ports.action) ?? {};
    const times = { time: literal(child, 'time', ports.time), duration: literal(child, 'duration', ports.duration) };
    const step = { action: action.toLowerCase(), args: args.map((arg) => arg.toLowerCase()), ...times };
    return { step, start: gate('start'), end: gate('end') };
  });
}
