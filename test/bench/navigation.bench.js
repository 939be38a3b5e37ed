// The grid planner beside the A* of the npm package `pathfinding`, and a rehearsal of the patrol. All in CPU time.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import PF from 'pathfinding';
import { readMission } from '../../dist/host/index.js';
import {
  GridPlanner,
  navigation,
  planarPose,
  readLocations,
  readMap,
  simulatedBase,
} from '../../dist/navigation/index.js';
import { rehearse } from '../../dist/testing.js';
import { internal } from './internal.js';

const { costmapOf } = await internal('navigation/planner/costmap');
const { atOnce } = await internal('tree/slices');
const { seededRandom } = await internal('tree/seeded-random');

const PAIRS = 20;

async function cpuMs(work) {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

/** Both get the same blocked cells and the same moves. Resetting the peer's grid between searches is not counted. */
async function comparePlanners(file) {
  const map = await readMap(file);
  const footprint = { radius: 0.22, allowUnknown: false };
  const setUpMs = await cpuMs(() => atOnce(costmapOf(map, footprint)));
  const costmap = atOnce(costmapOf(map, footprint));
  const planner = new GridPlanner(map, footprint);
  const grid = new PF.Grid(map.width, map.height);
  const nodes = grid.nodes.flat();
  for (const node of nodes) node.walkable = costmap.weights[costmap.cellAt(node)] > 0;
  const free = nodes.filter((node) => node.walkable);
  const finder = new PF.AStarFinder({ diagonalMovement: PF.DiagonalMovement.OnlyWhenNoObstacles });
  const poseOf = (node) => {
    const { x, y } = costmap.frame.toWorld({ x: node.x + 0.5, y: node.y + 0.5 });
    return planarPose(x, y);
  };
  const random = seededRandom(1);
  const total = { missiontree: 0, pathfinding: 0 };
  // The first two pairs warm both up.
  for (let pair = -2; pair < PAIRS; ) {
    const [start, goal] = [0, 1].map(() => free[Math.floor(random() * free.length)]);
    const ours = await cpuMs(() => planner.plan(poseOf(start), poseOf(goal))).catch(() => undefined);
    if (ours === undefined) continue;
    const theirs = await cpuMs(() => finder.findPath(start.x, start.y, goal.x, goal.y, grid));
    for (const node of free) if (node.opened) Object.assign(node, { opened: false, closed: false, h: 0, parent: null });
    if (pair++ < 0) continue;
    total.missiontree += ours / PAIRS;
    total.pathfinding += theirs / PAIRS;
  }
  return { planMs: total, setUpMs };
}

/** From the loaded files to the result, with the costmap. */
async function rehearsePatrol() {
  const trees = (name) => fileURLToPath(new URL(`../../trees/${name}`, import.meta.url));
  const definition = await readMission(trees('patrol.xml'));
  const locations = await readLocations(trees('locations.yaml'));
  const map = await readMap(trees('maps/plant.yaml'));
  let result;
  const ms = await cpuMs(async () => {
    const robots = { r1: simulatedBase({ map, battery: { lifeMs: 300_000, chargeMs: 70_000 } }) };
    result = await rehearse(definition, { plugins: [navigation({ robots, locations })] });
  });
  if (result.status !== 'SUCCEEDED') throw new Error(result.reason);
  return { cpuMs: ms, missionMs: result.elapsedMs };
}

export async function measure() {
  const { missionMs, cpuMs: firstMs } = await rehearsePatrol();
  const patrol = { missionMs, firstMs, secondMs: (await rehearsePatrol()).cpuMs };
  const file = resolve(process.env.MISSIONTREE_CORPUS ?? '../shared', 'corpus/maps/nav2/warehouse.yaml');
  return { patrol, warehouse: existsSync(file) ? await comparePlanners(file) : undefined };
}

export function report({ patrol, warehouse }) {
  const times = `${patrol.firstMs.toFixed(0)} ms the first time, ${patrol.secondMs.toFixed(0)} ms the second`;
  console.log(`A patrol of ${(patrol.missionMs / 60_000).toFixed(1)} minutes: ${times}`);
  if (warehouse) {
    const { missiontree, pathfinding } = warehouse.planMs;
    console.log(`A plan on warehouse.pgm, mean of ${PAIRS} seeded pairs`);
    console.log(
      `  missiontree  ${missiontree.toFixed(1)} ms (and ${warehouse.setUpMs.toFixed(0)} ms once, for the costmap)`,
    );
    console.log(`  pathfinding  ${pathfinding.toFixed(1)} ms, ${(pathfinding / missiontree).toFixed(1)} times as long`);
  } else console.log("Nav2's warehouse map is absent: set MISSIONTREE_CORPUS to compare the planners.");
}
