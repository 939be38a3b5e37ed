import { expect } from 'vitest';
import { MapFrame } from '../../src/geometry/occupancy-map.js';
import { planarPose } from '../../src/geometry/planar.js';
import { costmapOf } from '../../src/navigation/planner/costmap.js';
import { GridPlanner } from '../../src/navigation/planner/grid-planner.js';
import { seededRandom } from '../../src/tree/seeded-random.js';
import { atOnce } from '../../src/tree/slices.js';

/** Marks the cells within the radius of an occupied one, by painting a disc around each. */
export function blockedCells({ width, height, resolution, data }, radius) {
  const blocked = new Uint8Array(width * height);
  const reach = Math.ceil(radius / resolution);
  for (let cell = 0; cell < data.length; cell++) {
    if (data[cell] !== 100) continue;
    const [cx, cy] = [cell % width, Math.floor(cell / width)];
    for (let y = Math.max(0, cy - reach); y <= Math.min(height - 1, cy + reach); y++) {
      for (let x = Math.max(0, cx - reach); x <= Math.min(width - 1, cx + reach); x++) {
        if (Math.sqrt((x - cx) ** 2 + (y - cy) ** 2) * resolution <= radius + 1e-9) blocked[y * width + x] = 1;
      }
    }
  }
  return blocked;
}

/** Plain Dijkstra on a binary heap, with true step lengths: the cost of every cell from the source. */
function dijkstra({ weights, stride }, source) {
  const costs = new Float64Array(weights.length).fill(Infinity);
  const [keys, cells] = [[0], [source]];
  costs[source] = 0;
  const put = (at, key, cell) => {
    keys[at] = key;
    cells[at] = cell;
  };
  while (keys.length > 0) {
    const cost = keys[0];
    const cell = cells[0];
    const lastKey = keys.pop();
    const lastCell = cells.pop();
    let at = 0;
    for (let child = 1; child < keys.length; at = child, child = 2 * at + 1) {
      if (child + 1 < keys.length && keys[child + 1] < keys[child]) child++;
      if (keys[child] >= lastKey) break;
      put(at, keys[child], cells[child]);
    }
    if (keys.length > 0) put(at, lastKey, lastCell);
    if (cost > costs[cell]) continue;
    for (let dy = -stride; dy <= stride; dy += stride) {
      for (let dx = -1; dx <= 1; dx++) {
        const next = cell + dx + dy;
        if (!weights[next] || !weights[cell + dx] || !weights[cell + dy]) continue;
        const total = cost + ((dx && dy ? Math.SQRT2 : 1) * (weights[cell] + weights[next])) / 2;
        if (total >= costs[next]) continue;
        costs[next] = total;
        for (at = keys.length; at > 0 && keys[(at - 1) >> 1] > total; at = (at - 1) >> 1) {
          put(at, keys[(at - 1) >> 1], cells[(at - 1) >> 1]);
        }
        put(at, total, next);
      }
    }
  }
  return costs;
}

/**
 * Plans between seeded pairs of known, free cells and holds each answer against Dijkstra's. Paths are judged by
 * sampling them 20 times a cell. Returns the number of routes and the highest ratio of costs.
 */
export async function auditPlanner(map, { radius, starts, goalsEach, seed }) {
  const random = seededRandom(seed);
  const frame = new MapFrame(map);
  const costmap = atOnce(costmapOf(map, { radius, allowUnknown: true }));
  const blocked = blockedCells(map, radius);
  const centreOf = (cell) => ({ x: (cell % map.width) + 0.5, y: Math.floor(cell / map.width) + 0.5 });
  const free = [];
  for (let cell = 0; cell < blocked.length; cell++) {
    if (blocked[cell] !== +(costmap.weights[costmap.cellAt(centreOf(cell))] === 0)) expect.fail(`Cell ${cell} differs`);
    if (!blocked[cell] && map.data[cell] >= 0) free.push(cell);
  }
  const pick = () => centreOf(free[Math.floor(random() * free.length)]);
  const poseAt = (point) => planarPose(frame.toWorld(point).x, frame.toWorld(point).y);

  const costOf = ({ poses }) => {
    let cost = 0;
    for (let i = 1; i < poses.length; i++) {
      const [a, b] = [frame.toCells(poses[i - 1].position), frame.toCells(poses[i].position)];
      const length = Math.hypot(b.x - a.x, b.y - a.y);
      const samples = 2 * Math.ceil(10 * length);
      for (let share = 0.5 / samples; share < 1; share += 1 / samples) {
        const point = { x: a.x + share * (b.x - a.x), y: a.y + share * (b.y - a.y) };
        if (blocked[Math.floor(point.y) * map.width + Math.floor(point.x)] !== 0) expect.fail('The path is blocked');
        cost += (costmap.weights[costmap.cellAt(point)] * length) / samples;
      }
    }
    return cost;
  };

  const planner = new GridPlanner(map, { radius });
  const result = { routes: 0, worstRatio: 0 };
  for (let i = 0; i < starts && free.length > 0; i++) {
    const start = pick();
    const costs = dijkstra(costmap, costmap.cellAt(start));
    for (let j = 0; j < goalsEach; j++) {
      const goal = pick();
      const best = costs[costmap.cellAt(goal)];
      const plan = () => planner.plan(poseAt(start), poseAt(goal));
      if (best === Infinity) await expect(plan).rejects.toThrow('208 NO_VALID_PATH');
      else {
        result.routes++;
        result.worstRatio = Math.max(result.worstRatio, costOf(await plan()) / (best || 1));
      }
    }
  }
  return result;
}
