import { Solid } from '../collision/solid.js';
import type { Robot, Shape } from './robot.js';

const reaches = new WeakMap<Robot, number>();

/** No part of the robot is ever farther than this from its root link. */
export function reachOf(robot: Robot): number {
  const known = reaches.get(robot);
  if (known !== undefined) return known;
  const farthest = new Map([[robot.root, 0]]);
  for (const { type, parent, child, origin, lower, upper } of robot.joints) {
    const { x, y, z } = origin.position;
    const travel = type === 'prismatic' ? Math.max(-lower, upper) : 0;
    farthest.set(child, (farthest.get(parent) ?? 0) + Math.hypot(x, y, z) + travel);
  }
  const reach = robot.links.reduce(
    (most, { name, shapes }) => Math.max(most, (farthest.get(name) ?? 0) + Math.max(0, ...shapes.map(extentOf))),
    0,
  );
  reaches.set(robot, reach);
  return reach;
}

/** No part of the shape is farther than this from the origin of its frame. */
export function extentOf(shape: Shape): number {
  const { x = 0, y = 0, z = 0 } = shape.pose?.position ?? {};
  return Math.hypot(x, y, z) + new Solid(shape).extent;
}
