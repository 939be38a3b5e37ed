import { type Rehearsal, rehearse } from 'missiontree/testing';
import { missionOf } from '../run-tree.js';

/** Such as `1000 Grasp failure`. */
export const linesOf = ({ timeline }: Rehearsal) =>
  timeline.map(({ elapsedMs, node, event }) =>
    [elapsedMs, node?.name, event].filter((part) => part !== undefined).join(' '),
  );

/** Rehearses the XML of one root node. */
export async function play(root: string, scenario = {}, { more = '', ...options } = {}) {
  const rehearsal = await rehearse(missionOf(root, more), { scenario, ...options });
  return { ...rehearsal, lines: linesOf(rehearsal) };
}
