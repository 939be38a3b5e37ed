import { cellsOutline, knownCorners } from '../../charts/map-cells.js';
import { MapFrame, OCCUPIED, type OccupancyMap } from '../../geometry/occupancy-map.js';
import type { Pose } from '../../geometry/pose.js';
import { yawOf } from '../../geometry/quaternion.js';
import type { Executor } from '../../mission/executor.js';
import { fleetOf } from '../../navigation/plugin.js';
import { halfSizeOf } from '../../navigation/simulator/overlays.js';
import type { Course, FloorPlan, FloorRobot, Spot } from '../protocol.js';

const MOST_PATH_POINTS = 200;

const toCentimetre = (value: number): number => Math.round(value * 100) / 100;

function spotOf({ position, orientation, name }: Pose): Spot {
  const yaw = yawOf(orientation);
  return { x: toCentimetre(position.x), y: toCentimetre(position.y), yaw: yaw && toCentimetre(yaw), name };
}

export function robotsOf(executor: Executor): FloorRobot[] {
  return [...(fleetOf(executor)?.robots ?? [])].map(([name, { base }]) => {
    const [pose, battery] = [base.pose(), base.battery?.()];
    return {
      name,
      pose: pose && spotOf(pose),
      battery: battery && toCentimetre(battery.level),
      charging: battery?.charging,
    };
  });
}

/** A robot keeps its last course, so only those count that an action is driving. */
export function coursesOf(executor: Executor): Course[] {
  const driven = new Set(
    executor.claims.flatMap(({ resource, node, blocked }) => (node.kind === 'action' && !blocked ? resource : [])),
  );
  return [...(fleetOf(executor)?.robots ?? [])]
    .filter(([robot]) => driven.has(robot))
    .map(([robot, { course }]) => {
      const poses = course.path?.poses ?? [];
      const stride = Math.ceil(poses.length / MOST_PATH_POINTS);
      const kept = poses.filter((_, index) => index % stride === 0 || index === poses.length - 1);
      const path = kept.map(({ position }) => [toCentimetre(position.x), toCentimetre(position.y)] as const);
      return { robot, goals: course.goals.map(spotOf), path };
    });
}

type Layer = FloorPlan['layers'][number];

/** Tracing a large map takes long enough to be felt in a tick, so it is done once. */
const traced = new WeakMap<OccupancyMap, { layers: Layer[]; corners: Spot[] }>();

function trace(map: OccupancyMap | undefined, kinds: readonly Layer['kind'][]): { layers: Layer[]; corners: Spot[] } {
  if (!map) return { layers: [], corners: [] };
  const { origin, resolution } = map;
  const layerOf = (kind: Layer['kind']): Layer => {
    const cells = cellsOutline(map, (value) => (kind === 'free' ? value >= 0 : value >= OCCUPIED));
    return { kind, origin, resolution, cells };
  };
  const frame = new MapFrame(map);
  const result = traced.get(map) ?? {
    layers: kinds.map(layerOf),
    corners: knownCorners(map).map((cell) => frame.toWorld(cell)),
  };
  traced.set(map, result);
  return result;
}

/** What stands still on the floor of an executor's first robot. */
export function floorPlanOf(executor: Executor): FloorPlan {
  const fleet = fleetOf(executor);
  const [first] = fleet?.robots.values() ?? [];
  const { map, keepOut, obstacles = [] } = first?.base.scenery?.() ?? {};
  const { layers, corners } = trace(map, ['free', 'wall']);
  return {
    layers: [...layers, ...trace(keepOut, ['keep-out']).layers],
    corners,
    locations: [...(fleet?.locations ?? [])].map(([, pose]) => spotOf(pose)),
    obstacles: obstacles.map((obstacle) => {
      const half = halfSizeOf(obstacle);
      return { x: obstacle.x, y: obstacle.y, width: 2 * half.x, height: 2 * half.y, round: 'radius' in obstacle };
    }),
  };
}
