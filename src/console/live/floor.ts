import { setImmediate } from 'node:timers/promises';
import { cellsOutline, knownCorners } from '../../charts/map-cells.js';
import { MapFrame, OCCUPIED, type OccupancyMap } from '../../geometry/occupancy-map.js';
import type { Pose } from '../../geometry/pose.js';
import { yawOf } from '../../geometry/quaternion.js';
import type { Executor } from '../../mission/executor.js';
import { fleetOf } from '../../navigation/plugin.js';
import { readMap } from '../../navigation/read-files.js';
import { halfSizeOf } from '../../navigation/simulator/overlays.js';
import type { Course, FloorPlan, FloorRobot, Spot } from '../protocol.js';
import type { SiteExecutor } from '../site.js';

const MOST_PATH_POINTS = 200;
const CELLS_IN_BAND = 100_000;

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

type Tracing = Pick<FloorPlan, 'layers' | 'corners'>;

const traced = new WeakMap<OccupancyMap, Promise<Tracing>>();

/** Tracing a large map takes long enough to be felt in a tick, so it is done in bands, with a turn for others between. */
async function traceInBands(map: OccupancyMap, kinds: readonly Layer['kind'][]): Promise<Tracing> {
  const { width, height, resolution, origin, data } = map;
  const rows = Math.ceil(CELLS_IN_BAND / width);
  const cells = kinds.map(() => '');
  const known: Spot[] = [];
  for (let first = 0; first < height; first += rows) {
    await setImmediate();
    const band = { ...map, height: Math.min(rows, height - first), data: data.subarray(first * width) };
    for (const [index, kind] of kinds.entries())
      cells[index] += cellsOutline(band, (value) => (kind === 'free' ? value >= 0 : value >= OCCUPIED), first);
    const corners = knownCorners(band);
    if (corners[0].x < corners[3].x) known.push(...corners.map(({ x, y }) => ({ x, y: y + first })));
  }
  const frame = new MapFrame(map);
  const ends = (values: number[]) => (values.length > 0 ? [Math.min(...values), Math.max(...values)] : []);
  return {
    layers: kinds.map((kind, index) => ({ kind, origin, resolution, cells: cells[index] })),
    corners: ends(known.map(({ x }) => x)).flatMap((x) =>
      ends(known.map(({ y }) => y)).map((y) => frame.toWorld({ x, y })),
    ),
  };
}

async function trace(map: OccupancyMap | undefined, kinds: readonly Layer['kind'][]): Promise<Tracing> {
  if (!map) return { layers: [], corners: [] };
  const tracing = traced.get(map) ?? traceInBands(map, kinds);
  traced.set(map, tracing);
  return tracing;
}

const fileMaps = new WeakMap<Executor, Promise<OccupancyMap>>();

/** Real robots that publish no map are drawn on that of the host's file. */
function mapOfFile(executor: Executor, file: string): Promise<OccupancyMap> {
  const map = fileMaps.get(executor) ?? readMap(file);
  fileMaps.set(executor, map);
  return map;
}

/** What stands still on the floor of an executor's first robot. */
export async function floorPlanOf({ executor, settings }: SiteExecutor): Promise<FloorPlan> {
  const fleet = fleetOf(executor);
  const [first] = fleet?.robots.values() ?? [];
  const { map, keepOut, obstacles = [] } = first?.base.scenery?.() ?? {};
  const file = map ? undefined : settings?.map;
  const { layers, corners } = await trace(file ? await mapOfFile(executor, file) : map, ['free', 'wall']);
  return {
    layers: [...layers, ...(await trace(keepOut, ['keep-out'])).layers],
    corners,
    locations: [...(fleet?.locations ?? [])].map(([, pose]) => spotOf(pose)),
    obstacles: obstacles.map((obstacle) => {
      const half = halfSizeOf(obstacle);
      return { x: obstacle.x, y: obstacle.y, width: 2 * half.x, height: 2 * half.y, round: 'radius' in obstacle };
    }),
  };
}
