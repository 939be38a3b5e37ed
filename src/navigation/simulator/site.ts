import { isDeepStrictEqual } from 'node:util';
import type { OccupancyMap } from '../../geometry/occupancy-map.js';
import { planarDistance } from '../../geometry/planar.js';
import type { Clock } from '../../tree/clock.js';
import type { Chassis } from './chassis.js';
import type { Neighbour } from './floor.js';

/** A simulated robot, as the others see it. */
export interface Occupant {
  readonly name: string;
  readonly chassis: Chassis;
  readonly radius: number;
}

const sites = new WeakMap<Clock, Site[]>();

/** The simulated robots that share a clock and a map, and so are in each other's way. */
export class Site {
  readonly occupants = new Set<Occupant>();

  private constructor(private readonly map: OccupancyMap | undefined) {}

  static of(clock: Clock, map: OccupancyMap | undefined): Site {
    const known = sites.get(clock) ?? [];
    sites.set(clock, known);
    return known.find((site) => isDeepStrictEqual(site.map, map)) ?? known[known.push(new Site(map)) - 1];
  }

  /**
   * Two robots that were put on one spot do not see each other until they have parted. One of
   * the same name is this robot, in another executor.
   */
  neighboursOf({ name, chassis, radius }: Occupant): Neighbour[] {
    const neighbours: Neighbour[] = [];
    for (const other of this.occupants) {
      const apart = radius + other.radius;
      if (other.name === name || !other.chassis.isPlaced || planarDistance(chassis, other.chassis) < apart - 1e-6)
        continue;
      const { x, y, isUnderWay } = other.chassis;
      neighbours.push({ name: other.name, x, y, radius: apart, isUnderWay });
    }
    return neighbours;
  }
}
