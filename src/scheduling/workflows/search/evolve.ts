import { NONE, type Problem } from '../problem.js';
import { LaneGraph, type Sequencing } from './lane-graph.js';
import type { Search } from './search.js';
import { TabuSearch } from './tabu-search.js';

const POPULATION = 10;
const TABU_PATIENCE = 4000;

/** Whether all that there is to decide is the lane of each task and the order on each lane. */
export function isShop({ steps, pins }: Problem): boolean {
  const isPlain = steps.every(({ item, after }) => item === NONE && after.every(({ max }) => max === Infinity));
  return isPlain && pins.length === 0;
}

/**
 * Shortens the makespan of a shop. It keeps a few good sequencings, blends two, and improves the blend by tabu
 * search. When they have all become alike, it starts again from new ones.
 */
export function evolve(search: Search, target: number, shareOfLimit: number): void {
  const { problem, timetable } = search;
  const { steps } = problem;
  const lanesOfResource = problem.resources.map((_, resource) => timetable.lanes.of(resource));
  const resourceOfLane = lanesOfResource.flatMap((lanes, resource) => lanes.map(() => resource));
  const options = steps.map(({ places }) =>
    places.length === 1 ? lanesOfResource[places[0]] : places.flatMap((p) => lanesOfResource[p]),
  );
  const graph = new LaneGraph(problem, resourceOfLane.length);
  const tabu = new TabuSearch(graph, options, search);
  const patience = 1000 + 400 * steps.length ** 2;
  let shortest = Infinity;

  function improve(order: ArrayLike<number>, lanes: ArrayLike<number>): Sequencing {
    graph.load(order, lanes);
    const found = tabu.run(Math.min(TABU_PATIENCE, 50 * steps.length), target);
    search.spend(1 + Math.ceil(steps.length / 10));
    if (found.makespan < shortest) {
      shortest = found.makespan;
      search.consider({
        order: byStart(found),
        places: Array.from(found.lanes, (lane) => resourceOfLane[lane] ?? NONE),
      });
    }
    return found;
  }

  function startsOf({ order, lanes }: Sequencing): Float64Array {
    graph.load(order, lanes);
    return graph.front.through.map((end, task) => end - graph.durations[task]);
  }

  function byStart(sequencing: Sequencing): number[] {
    const starts = startsOf(sequencing);
    return Array.from(sequencing.order).sort((a, b) => starts[a] - starts[b]);
  }

  function fresh(): Sequencing {
    const keys = steps.map(search.random);
    const order = [...steps.keys()].sort((a, b) => keys[a] - keys[b]);
    timetable.buildEagerly({ order, places: steps.map(() => NONE) });
    return improve(timetable.times.order, timetable.laneOf);
  }

  /** A weighted mean of start times keeps every order that both parents share, the dependencies among them. */
  function blend(a: Sequencing, b: Sequencing): Sequencing {
    const weight = 0.3 + 0.4 * search.random();
    const others = startsOf(b);
    const keys = startsOf(a).map((start, task) => weight * start + (1 - weight) * others[task]);
    const order = Array.from(a.order).sort((x, y) => keys[x] - keys[y]);
    const places = Array.from(
      a.lanes,
      (lane, task) => resourceOfLane[search.random() < weight ? lane : b.lanes[task]] ?? NONE,
    );
    timetable.build({ order, places });
    return improve(timetable.times.order, timetable.laneOf);
  }

  if (!search.best) return;
  timetable.build(search.best.arrangement);
  let population = [improve(timetable.times.order, timetable.laneOf)];
  let barren = 0;
  while (!search.isOver && shortest > target && search.spent < shareOfLimit) {
    if (search.iterationsSinceImproved > patience) return;
    if (population.length < POPULATION) {
      population.push(fresh());
      continue;
    }
    const first = search.below(POPULATION);
    const child = blend(population[first], population[(first + 1 + search.below(POPULATION - 1)) % POPULATION]);
    population.sort((a, b) => a.makespan - b.makespan);
    const isNew = population.every(({ makespan }) => makespan !== child.makespan);
    if (isNew && child.makespan < population[POPULATION - 1].makespan)
      [population[POPULATION - 1], barren] = [child, 0];
    else if (++barren > 3 * POPULATION) [population, barren] = [[], 0];
  }
}
