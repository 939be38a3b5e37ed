// Where on a trajectory some joints are. The clock cannot tell: a controller may start late, scale its speed or stand.
import {
  handlesBetween,
  indexAfter,
  nearestOnChord,
  sampleBetween,
  sampleTrajectory,
  type Trajectory,
  type TrajectoryPoint,
} from './trajectory.js';

/** A moment at which a trajectory passes some joint values, and how far from them, in joint space. */
export interface Moment {
  readonly time: number;
  readonly gap: number;
}

/** Passes whose gaps differ by less than this cannot be told apart by a measured position. */
const ALIKE = 2e-3;
const SAMPLES = 8;
const NARROWINGS = 45;

/** The moments at which the trajectory comes nearest to these values, in order. A path that turns back gives several. */
export function momentsNear({ points }: Trajectory, positions: readonly number[]): Moment[] {
  if (points.length === 1) return [{ time: points[0].time, gap: distance(points[0].positions, positions) }];
  const spans = points.slice(1).map((b, i) => {
    const a = points[i];
    const off = (values: readonly number[]): number => distanceToChord(values, a.positions, b.positions);
    return { a, b, gap: off(positions), bulge: Math.max(...handlesBetween(a, b).map(off)) };
  });
  const atMost = spans.reduce((least, { gap, bulge }) => Math.min(least, gap + bulge), Infinity);
  const nearest = spans.map(({ a, b, gap, bulge }) =>
    gap - bulge <= atMost + ALIKE ? nearestBetween(a, b, positions) : undefined,
  );
  const least = nearest.reduce((gap, moment) => Math.min(gap, moment?.gap ?? Infinity), Infinity);
  return nearest.filter((moment, i): moment is Moment => {
    if (!moment || moment.gap > least + ALIKE) return false;
    // The nearest that a span comes is no pass if the next span goes on from there and comes nearer.
    const share = (moment.time - spans[i].a.time) / (spans[i].b.time - spans[i].a.time);
    const neighbour = share < 1e-3 ? nearest[i - 1] : share > 1 - 1e-3 ? nearest[i + 1] : undefined;
    return !neighbour || neighbour.gap >= moment.gap;
  });
}

/** What is left of a trajectory after a moment. Its times are not shifted. */
export function restOf(trajectory: Trajectory, time: number): Trajectory {
  const later = trajectory.points.slice(indexAfter(trajectory, time));
  return { ...trajectory, points: [sampleTrajectory(trajectory, time), ...later] };
}

function nearestBetween(a: TrajectoryPoint, b: TrajectoryPoint, positions: readonly number[]): Moment {
  const gapAt = (time: number): number => distance(sampleBetween(a, b, time).positions, positions);
  const step = (b.time - a.time) / SAMPLES;
  const gaps = Array.from({ length: SAMPLES + 1 }, (_, i) => gapAt(a.time + i * step));
  const best = a.time + gaps.indexOf(Math.min(...gaps)) * step;
  let [low, high] = [Math.max(a.time, best - step), Math.min(b.time, best + step)];
  for (let round = 0; round < NARROWINGS; round++) {
    const third = (high - low) / 3;
    if (gapAt(low + third) <= gapAt(high - third)) high -= third;
    else low += third;
  }
  return { time: low, gap: gapAt(low) };
}

function distance(a: readonly number[], b: readonly number[]): number {
  return Math.sqrt(a.reduce((sum, value, j) => sum + (value - b[j]) ** 2, 0));
}

function distanceToChord(point: readonly number[], from: readonly number[], to: readonly number[]): number {
  return distance(point, nearestOnChord(point, from, to));
}
