import { decorator } from '../define/control.js';
import type { NodeType } from '../node-type.js';
import { input } from '../ports/port.js';
import { booleanType, integerType, numberType, type PortType, stringType } from '../ports/port-type.js';
import { EPSILON } from '../script/values.js';

function areEqual(a: unknown, b: unknown): boolean {
  return typeof a === 'number' && typeof b === 'number' ? Math.abs(a - b) <= EPSILON : a !== undefined && a === b;
}

function blackboardCheck(type: string, value: PortType<unknown>): NodeType {
  return decorator(type, {
    description: `From versions 2 and 3. Runs its child for as long as two values of the type ${value.name} are equal, and
      looks again at every beat. If they differ, or one is unset, it halts the child.`,
    ports: {
      value_A: input(value, { optional: true, description: 'One value.' }),
      value_B: input(value, { optional: true, description: 'The other.' }),
      return_on_mismatch: input.choice(['SUCCESS', 'FAILURE', 'RUNNING'], {
        default: 'FAILURE',
        description: 'Its status when they differ.',
      }),
    },
    reactive: true,
    tick({ child, inputs }) {
      if (areEqual(inputs.value_A, inputs.value_B)) return child.tick();
      child.halt();
      return inputs.return_on_mismatch;
    },
  });
}

export const blackboardChecks = [
  blackboardCheck('BlackboardCheckInt', integerType()),
  blackboardCheck('BlackboardCheckDouble', numberType()),
  blackboardCheck('BlackboardCheckString', stringType),
  blackboardCheck('BlackboardCheckBool', booleanType),
];
