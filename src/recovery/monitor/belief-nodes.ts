import { parseBoolean } from '../../text/boolean.js';
import { condition } from '../../tree/define/condition.js';
import { syncAction } from '../../tree/define/sync-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, output } from '../../tree/ports/port.js';
import { numberType, type PortType } from '../../tree/ports/port-type.js';
import { mapType } from '../json-port.js';
import { type Beliefs, degreeOf } from './beliefs.js';

const share = numberType({ min: 0, max: 1 });

const degreeType: PortType<number> = {
  ...share,
  name: 'degree',
  parse(text) {
    const truth = parseBoolean(text);
    return truth === undefined ? share.parse(text) : Number(truth);
  },
};

const belief = input.string({ description: 'Its name.' });

/** The leaves that write, read and test beliefs. */
export function beliefNodes(beliefs: Beliefs): NodeType[] {
  return [
    syncAction('SetBelief', {
      description: 'Sets how sure the robot is of something.',
      ports: { belief, value: input(degreeType, { default: 1, description: 'From 0 to 1, or true or false.' }) },
      repeatable: true,
      claims: () => [],
      run: ({ belief, value }) => beliefs.set(belief, value),
    }),
    syncAction('UpdateBeliefs', {
      description: 'Sets several beliefs. If a value is out of range, it fails and sets none.',
      ports: { beliefs: input(mapType, { description: 'Such as `{"door_open": true, "docked": 0.2}`.' }) },
      repeatable: true,
      claims: () => [],
      run(inputs) {
        const degrees = Object.entries(inputs.beliefs).map(([name, value]) => [name, degreeOf(name, value)] as const);
        for (const [name, degree] of degrees) beliefs.set(name, degree);
      },
    }),
    syncAction('GetBelief', {
      description: 'Reads a belief.',
      ports: { belief, value: output.number({ description: 'From 0 to 1. It is 0 until it is set.' }) },
      pure: true,
      run({ belief }, { outputs }) {
        outputs.value = beliefs.get(belief);
      },
    }),
    condition('IsBelieved', {
      description: 'Whether a belief lies in a range.',
      ports: {
        belief,
        min: input(degreeType, { optional: true, description: 'The least value: 0.5, or 0 if `max` is given.' }),
        max: input(degreeType, { optional: true, description: 'The greatest value.' }),
      },
      test({ belief, min, max }) {
        const value = beliefs.get(belief);
        return value >= (min ?? (max === undefined ? 0.5 : 0)) && value <= (max ?? 1);
      },
    }),
  ];
}
