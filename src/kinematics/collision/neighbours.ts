import { type Diagnostic, warningAt } from '../../text/diagnostic.js';
import type { Link, Robot } from '../model/robot.js';

/**
 * Tells whether two links meet at a joint, where their shapes are bound to overlap. Links on fixed joints count as one
 * body, and a body without a shape is passed over.
 */
export function neighbourTest(robot: Robot): (a: string, b: string) => boolean {
  const bodyOf = new Map([[robot.root, robot.root]]);
  for (const { type, parent, child } of robot.joints) {
    bodyOf.set(child, type === 'fixed' ? (bodyOf.get(parent) as string) : child);
  }
  const solid = new Set(robot.links.filter(({ shapes }) => shapes.length > 0).map(({ name }) => bodyOf.get(name)));
  const above = new Map<string | undefined, string | undefined>();
  for (const { type, parent, child } of robot.joints) {
    const body = bodyOf.get(parent);
    if (type !== 'fixed') above.set(child, solid.has(body) ? body : above.get(body));
  }
  return (a, b) => above.get(bodyOf.get(a)) === bodyOf.get(b) || above.get(bodyOf.get(b)) === bodyOf.get(a);
}

/** Names the moving links that have no shape. A bare frame on a fixed joint, such as a tool point, is not among them. */
export function shapelessWarnings(robot: Robot, moves: (link: string) => boolean): Diagnostic[] {
  const jointed = new Set(robot.joints.filter(({ type }) => type !== 'fixed').map(({ child }) => child));
  const isShapeless = ({ name, shapes }: Link): boolean => shapes.length === 0 && jointed.has(name) && moves(name);
  const names = robot.links.filter(isShapeless).map(({ name }) => name);
  if (names.length === 0) return [];
  const message =
    `These links have no shape, so their collisions are not checked: ${names.join(', ')}. ` +
    'Give each a primitive or a mesh under <collision>, or capsules of your own.';
  return [warningAt(robot, 'no-shape', message)];
}

export function overlapWarnings(robot: Robot, pairs: readonly (readonly [string, string])[]): Diagnostic[] {
  if (pairs.length === 0) return [];
  const message =
    `These links overlap in most postures, so they are not checked against each other: ` +
    `${pairs.map((pair) => pair.join(' and ')).join('; ')}. If that is by design, allow each pair.`;
  return [warningAt(robot, 'links-overlap', message)];
}
