import { messageOf } from '../../text/diagnostic.js';
import { showValue } from '../../text/show-value.js';
import type { TickContext } from '../../tree/context.js';
import { control, decorator } from '../../tree/define/control.js';
import { syncAction } from '../../tree/define/sync-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, output } from '../../tree/ports/port.js';
import type { PortType } from '../../tree/ports/port-type.js';
import { mapType } from '../json-port.js';
import { type Condition, parseCondition } from './condition.js';
import { keyOf, resultKey, variableKey } from './keys.js';
import { OPS } from './ops.js';

const names = (description: string) => input.strings({ default: [], description });

const namesIn = (list = ''): string[] => list.split(';').filter(Boolean);

/** The checker also looks at a node whose literals cannot be read. */
function keysIn(json = '{}'): string[] {
  try {
    return Object.keys(mapType.parse(json));
  } catch {
    return [];
  }
}

export const TaskSteps = control('TaskSteps', {
  description: `The steps of a task from a [task file](../task-files.md): a Sequence that unsets the task's variables when
    it starts afresh, and hands on its results when it succeeds.`,
  children: { min: 1 },
  ports: {
    task: input.string({ description: "The task's name." }),
    params: names('The keys that its caller must give.'),
    variables: names('The variable `x` is the key `_x`.'),
    returns: names('The variables that it copies to the keys `var.x`.'),
    constants: input(mapType, { optional: true, description: 'Keys to write, for values that are not text.' }),
  },
  keysUsed: ({ params, returns, constants }) => ({
    reads: namesIn(params),
    writes: [...namesIn(returns).map(resultKey), ...keysIn(constants)],
  }),
  flow: 'sequence',
  state: () => ({ index: 0, keepsVariables: false }),
  halt({ state }) {
    state.index = 0;
  },
  resumeAt({ state }, index) {
    state.index = index ?? 0;
    state.keepsVariables = index !== undefined;
  },
  tick(node) {
    const { state, inputs, blackboard, children } = node;
    if (node.previous !== 'RUNNING') {
      const lacking = inputs.params.find((name) => blackboard.get(name) === undefined);
      if (lacking)
        throw new Error(`The task ${inputs.task} has no value for "${lacking}". Give one, as in --set ${lacking}=….`);
      if (!state.keepsVariables) for (const name of inputs.variables) blackboard.set(variableKey(name), undefined);
      for (const [key, value] of Object.entries(inputs.constants ?? {})) blackboard.set(key, structuredClone(value));
      state.keepsVariables = false;
    }
    for (; state.index < children.length; state.index++) {
      const status = children[state.index].tick();
      if (status === 'FAILURE') state.index = 0;
      if (status === 'RUNNING' || status === 'FAILURE') return status;
    }
    state.index = 0;
    const unset = inputs.returns.find((name) => blackboard.get(variableKey(name)) === undefined);
    if (unset)
      return node.fail('unset-variable', `The task ${inputs.task} returns "${unset}", but no step has set it.`);
    for (const name of inputs.returns) blackboard.set(resultKey(name), blackboard.get(variableKey(name)));
    return 'SUCCESS';
  },
});

const conditionType: PortType<Condition> = {
  name: 'condition',
  parse: parseCondition,
  accept: () => undefined,
  format: ({ text }) => text,
};

const ports = { condition: input(conditionType, { description: 'Such as `var.count < 3 and not params.done`.' }) };

/** A condition that cannot be worked out is a FAILURE, for which the task can get help. */
function test({ inputs, blackboard, fail }: TickContext<typeof ports, unknown>): boolean | 'FAILURE' {
  try {
    return inputs.condition.holds((reference) => {
      const value = blackboard.get(keyOf(reference));
      if (value === undefined) throw new Error(`${reference.space}.${reference.name} is not set.`);
      return value;
    });
  } catch (error) {
    return fail('bad-condition', `${showValue(inputs.condition.text)} has no answer. ${messageOf(error)}`);
  }
}

const TaskChoice = control('TaskChoice', {
  description:
    "A task's `choice`: runs its first child if the condition holds, and otherwise its second, if it has one.",
  children: { min: 1, max: 2 },
  ports,
  flow: 'choice',
  state: () => ({ branch: 0 }),
  tick(node) {
    if (node.previous !== 'RUNNING') {
      const holds = test(node);
      if (holds === 'FAILURE') return holds;
      node.state.branch = holds ? 0 : 1;
    }
    return node.children[node.state.branch]?.tick() ?? 'SUCCESS';
  },
});

const TaskLoop = decorator('TaskLoop', {
  description: "A task's `loop`: tests the condition before each run of its child. Succeeds once that is false.",
  ports,
  flow: 'loop',
  state: () => ({ inRound: false }),
  tick(node) {
    const { state } = node;
    if (node.previous !== 'RUNNING' || !state.inRound) {
      const holds = test(node);
      if (holds !== true) return holds || 'SUCCESS';
    }
    state.inRound = true;
    const status = node.child.tick();
    state.inRound = status === 'RUNNING';
    return status === 'RUNNING' || status === 'FAILURE' ? status : node.wakeSoon();
  },
});

export const taskControls: readonly NodeType[] = [TaskSteps, TaskChoice, TaskLoop];

export const TaskOp = syncAction('TaskOp', {
  description: "A task's `op`. Fails if a value is unset or does not fit, and on `abort`.",
  ports: {
    op: input.choice(Object.keys(OPS), { description: 'What to do.' }),
    value: input.unknown({ optional: true, description: 'What `var_name` names.' }),
    otherwise: input.unknown({
      optional: true,
      description: 'The parameter, while the variable of its name is unset.',
    }),
    argument: input.unknown({ optional: true, description: 'Its `value` or `idx`.' }),
    result: output.unknown({ description: 'What it returns.' }),
  },
  pure: true,
  run(inputs, { node, outputs, fail, log }) {
    const { op, otherwise, value = otherwise, argument } = inputs;
    const { reads, argument: takes, calculate } = OPS[op];
    const nameOn = (port: string): string => node.attributes[port]?.replace(/^\{_?|\}$/g, '') ?? port;
    const unset = reads && value === undefined ? 'value' : takes && argument === undefined ? 'argument' : undefined;
    if (unset) return fail('unset-variable', `${op} needs "${nameOn(unset)}", which is not set.`);
    if (op === 'abort') return fail('aborted', 'The task has come to an "abort".');
    if (op === 'print_var') log('info', `${nameOn('value')}: ${showValue(value, 500)}`);
    if (calculate) outputs.result = calculate(value, argument);
    return undefined;
  },
});
