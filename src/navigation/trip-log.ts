import { drawMap, type MapMark, type MapShape } from '../charts/map-chart.js';
import type { ChartOptions } from '../charts/svg.js';
import { type Point, planarDistance } from '../geometry/planar.js';
import type { Pose } from '../geometry/pose.js';
import { yawOf } from '../geometry/quaternion.js';
import type { MobileBase, Obstacle } from './mobile-base.js';
import type { Path } from './path.js';
import { halfSizeOf } from './simulator/overlays.js';

/** Beyond these, a trip thins out its track and keeps no more paths or marks. */
const MOST = { points: 50_000, paths: 200, marks: 2000 };
/** Places nearer than this, in metres, are one place in a plot. */
const SAME_PLACE = 0.3;

/** What one robot was asked, planned and did. */
export class Trip {
  driven: Point[] = [];
  readonly planned: Point[][] = [];
  readonly #goals = new Map<string, MapMark>();
  readonly #recoveries: (Point & { names: Set<string> })[] = [];
  #start: MapMark | undefined;
  #spacing = 0.05;

  constructor(
    readonly name: string,
    readonly base: MobileBase,
  ) {}

  /** Notes where the robot is. */
  track(): void {
    const pose = this.base.pose();
    if (!pose) return;
    this.#start ??= markAt(pose, 'start');
    const last = this.driven.at(-1);
    if (last && planarDistance(last, pose.position) < this.#spacing) return;
    if (this.driven.push(pose.position) < MOST.points) return;
    this.driven = this.driven.filter((_, i) => i % 2 === 0);
    this.#spacing *= 2;
  }

  /** Keeps a path unless it only repeats the rest of the last one, as most replanning does. */
  plan({ poses }: Path): void {
    const last = this.planned.at(-1) ?? [];
    const isNew = ({ position }: Pose, i: number): boolean =>
      i % Math.ceil(poses.length / 16) === 0 && last.every((point) => planarDistance(point, position) > SAME_PLACE);
    if (this.planned.length < MOST.paths && poses.some(isNew)) this.planned.push(poses.map((pose) => pose.position));
  }

  goal(pose: Pose, kind: 'goal' | 'reached' | 'failed' | 'dock'): void {
    this.track();
    const key = `${pose.position.x} ${pose.position.y}`;
    if (this.#goals.size >= MOST.marks && !this.#goals.has(key)) return;
    const label = pose.name ?? this.#goals.get(key)?.label ?? `${this.#goals.size + 1}`;
    this.#goals.set(key, { ...markAt(pose, kind), label });
  }

  recovery(name: string): void {
    this.track();
    const here = this.driven.at(-1);
    const known = here && this.#recoveries.find((place) => planarDistance(place, here) < 2 * SAME_PLACE);
    if (known) known.names.add(name);
    else if (here && this.#recoveries.length < MOST.marks) this.#recoveries.push({ ...here, names: new Set([name]) });
  }

  /** A goal that was only planned for counts as reached if the robot came by. */
  marks(): MapMark[] {
    const wasPassed = (goal: Point): boolean => this.driven.some((point) => planarDistance(point, goal) < SAME_PLACE);
    return [
      ...(this.#start ? [this.#start] : []),
      ...[...this.#goals.values()].map(
        (goal): MapMark => (goal.kind === 'goal' && wasPassed(goal) ? { ...goal, kind: 'reached' } : goal),
      ),
      ...this.#recoveries.map(({ x, y, names }): MapMark => ({ x, y, kind: 'recovery', label: [...names].join(', ') })),
    ];
  }
}

function markAt({ position: { x, y }, orientation }: Pose, kind: MapMark['kind']): MapMark {
  return { x, y, yaw: yawOf(orientation), kind };
}

/** One that comes or goes says when, since a track may cross it at other times. */
function shapeOf(obstacle: Obstacle): MapShape {
  const { x, y, fromMs = 0, untilMs = Infinity } = obstacle;
  const half = halfSizeOf(obstacle);
  const [from, until] = [fromMs, untilMs].map((ms) => Number((ms / 1000).toFixed(1)));
  const label = until < Infinity ? `${from} to ${until} s` : from > 0 ? `from ${from} s` : undefined;
  return { x, y, width: 2 * half.x, height: 2 * half.y, isRound: 'radius' in obstacle, label };
}

const tripsOf = new WeakMap<TripLog, Trip[]>();

/** Give one to `navigation()`, and it records goals, planned and driven paths and recoveries, for a plot. */
export class TripLog {
  /** An SVG file of all that has been recorded, on the first robot's map. */
  draw({ title = 'Planned and driven paths', theme }: ChartOptions & { readonly title?: string } = {}): string {
    const tracks = tripsOf.get(this) ?? [];
    for (const trip of tracks) trip.track();
    const { obstacles = [], ...maps } = tracks[0]?.base.scenery?.() ?? {};
    const shapes = obstacles.map(shapeOf);
    return drawMap({ title, theme, ...maps, shapes, tracks, marks: tracks.flatMap((trip) => trip.marks()) });
  }
}

export function beginTrip(log: TripLog, name: string, base: MobileBase): Trip {
  const trip = new Trip(name, base);
  tripsOf.set(log, [...(tripsOf.get(log) ?? []), trip]);
  return trip;
}
