import { InputError } from '../text/diagnostic.js';
import { type Chain, routeBetween } from './chain.js';

/** Loose enough for values that were printed with six decimals. */
const AGREEMENT = 1e-5;

/**
 * Other tools, such as KDL, want a value for each mimic joint of a chain too. Takes those out of such a list, and gives
 * any other list as it is.
 *
 * @throws InputError if a mimic's value is not the one that its leader gives it.
 */
export function withoutMimics(chain: Chain, values: readonly number[]): readonly number[] {
  const { robot, base, tip, joints } = chain;
  const moving = routeBetween(robot, base, tip).flatMap(({ joint }) => (joint.type === 'fixed' ? [] : [joint]));
  if (values.length !== moving.length || moving.length === joints.length) return values;

  const driven = new Map(moving.flatMap(({ name, mimic }, i) => (mimic ? [] : [[name, values[i]]])));
  moving.forEach(({ name, mimic }, i) => {
    if (!mimic) return;
    if (!driven.has(mimic.joint)) driven.set(mimic.joint, (values[i] - mimic.offset) / (mimic.multiplier || 1));
    const expected = mimic.multiplier * (driven.get(mimic.joint) as number) + mimic.offset;
    if (Math.abs(values[i] - expected) <= AGREEMENT) return;
    const message = `"${name}" mimics "${mimic.joint}", so it is at ${expected}, not ${values[i]}. Leave its value out.`;
    throw InputError.at(robot, 'bad-mimic', message);
  });
  return joints.map(({ name }) => driven.get(name) as number);
}
