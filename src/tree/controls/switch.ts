import { parseNumber } from '../../text/number.js';
import type { Enums } from '../blackboard.js';
import { control } from '../define/control.js';
import type { NodeType } from '../node-type.js';
import { input } from '../ports/port.js';
import { EPSILON } from '../script/values.js';

function numberIn(value: unknown, enums: Enums): number {
  if (typeof value !== 'string') return typeof value === 'object' ? Number.NaN : Number(value);
  if (value === 'true' || value === 'false') return Number(value === 'true');
  return enums.get(value) ?? parseNumber(value) ?? Number.NaN;
}

function matches(variable: unknown, value: unknown, enums: Enums): boolean {
  if (variable === undefined || value === undefined) return false;
  return variable === value || Math.abs(numberIn(variable, enums) - numberIn(value, enums)) <= EPSILON;
}

function switchOf(count: number): NodeType {
  const cases = Array.from({ length: count }, (_, i) => `case_${i + 1}`);
  return control(`Switch${count}`, {
    description: `Runs the child of the first of its ${count} cases that equals \`variable\`, as text, number or enum, or else
      its last child. Looks again at every beat, and halts a child whose case no longer holds.`,
    ports: Object.fromEntries(['variable', ...cases].map((name) => [name, input.unknown({ optional: true })])),
    children: count + 1,
    reactive: true,
    flow: 'choice',
    state: () => ({ running: -1 }),
    halt({ state }) {
      state.running = -1;
    },
    tick(node) {
      const { children, inputs, state, enums } = node;
      let chosen = 0;
      while (chosen < count && !matches(inputs.variable, inputs[cases[chosen]], enums)) chosen++;
      if (state.running >= 0 && state.running !== chosen) children[state.running].halt();
      state.running = chosen;
      const status = children[chosen].tick();
      if (status !== 'RUNNING') state.running = -1;
      return status === 'SKIPPED' ? node.skip() : status;
    },
  });
}

export const switches = [2, 3, 4, 5, 6].map(switchOf);
