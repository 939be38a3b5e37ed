import { planarPose, readMap, simulatedBase } from 'missiontree/navigation';
import { describe, expect, test } from 'vitest';
import { MapFrame } from '../../src/geometry/occupancy-map.js';
import { planarDistance } from '../../src/geometry/planar.js';
import { seededRandom } from '../../src/tree/seeded-random.js';
import { VirtualClock } from '../../src/tree/virtual-clock.js';
import { auditPlanner, blockedCells } from '../navigation/plan-audit.js';
import { corpusPath } from './corpus-path.js';

const load = (name) => readMap(corpusPath('corpus/maps', `${name}.yaml`));

describe.each([
  'nav2/depot',
  'nav2/warehouse',
  'nav2/tb3_sandbox',
  'nav2/testmap',
  'husky/lab_coords',
  'husky/roof_coords1',
  'fetch_maps/3_1_16_localization',
])('%s', (name) => {
  test('200 seeded plans are free, complete and within 1% of the cost that Dijkstra finds', async () => {
    const radius = name === 'nav2/testmap' ? 0.05 : 0.22;
    const { routes, worstRatio } = await auditPlanner(await load(name), { radius, starts: 5, goalsEach: 40, seed: 4 });
    expect(routes).toBeGreaterThan(50);
    expect(worstRatio).toBeLessThan(1.01);
  });

  test('the base drives every route that the planner finds, and touches nothing', async () => {
    const map = await load(name);
    const radius = name === 'nav2/testmap' ? 0.05 : 0.22;
    const [frame, blocked, random] = [new MapFrame(map), blockedCells(map, radius), seededRandom(5)];
    const isFree = (place) => {
      const { x, y } = frame.toCells(place);
      return blocked[Math.floor(y) * map.width + Math.floor(x)] === 0;
    };
    const pick = () => {
      for (;;) {
        const place = frame.toWorld({ x: random() * map.width, y: random() * map.height });
        if (isFree(place) && frame.valueAt(place) === 0) return planarPose(place.x, place.y, 6 * random());
      }
    };
    const base = simulatedBase({ map, radius, start: pick(), battery: { lifeMs: Infinity } });
    base.connect({ name: 'robot', clock: new VirtualClock() });
    const seen = { arrivals: 0, touches: 0 };
    const onProgress = () => {
      if (!isFree(base.pose().position)) seen.touches++;
    };
    for (let i = 0; i < 20; i++) {
      const goal = pick();
      const error = await base
        .navigateToPose({ goal }, { signal: new AbortController().signal, onProgress })
        .catch((e) => e);
      if (error) expect(error.message).toContain('208 NO_VALID_PATH');
      else {
        expect(planarDistance(base.pose().position, goal.position)).toBeLessThanOrEqual(0.25);
        seen.arrivals++;
      }
    }
    expect(seen.arrivals).toBeGreaterThan(0);
    expect(seen.touches).toBe(0);
  });
});
