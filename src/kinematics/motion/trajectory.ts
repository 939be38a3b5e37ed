/** The state of some joints at one moment. */
export interface TrajectoryPoint {
  /** Seconds from the start. */
  readonly time: number;
  /** In radians or metres, in the order of `jointNames`. */
  readonly positions: readonly number[];
  /** In radians or metres a second. */
  readonly velocities: readonly number[];
}

/** A timed motion, as plain data. Between two points each joint follows a cubic, as in ROS 2's trajectory controller. */
export interface Trajectory {
  readonly jointNames: readonly string[];
  /** At least one. The first is at time 0, and the last is at rest. */
  readonly points: readonly TrajectoryPoint[];
}

/** A point of a trajectory, with the accelerations there. */
export interface TrajectorySample extends TrajectoryPoint {
  readonly accelerations: readonly number[];
}

export function endOf({ points }: Trajectory): TrajectoryPoint {
  return points[points.length - 1];
}

export function atRest(time: number, positions: readonly number[]): TrajectoryPoint {
  return { time, positions, velocities: positions.map(() => 0) };
}

export function interpolate(from: readonly number[], to: readonly number[], share: number): number[] {
  return from.map((value, j) => value + share * (to[j] - value));
}

/** One joint between two points: its position is `start + speed t + square t² + cube t³`. */
export function cubicBetween(a: TrajectoryPoint, b: TrajectoryPoint, j: number): [number, number, number, number] {
  const duration = b.time - a.time;
  const mean = (b.positions[j] - a.positions[j]) / duration;
  const [first, last] = [a.velocities[j], b.velocities[j]];
  return [a.positions[j], first, (3 * mean - 2 * first - last) / duration, (first + last - 2 * mean) / duration ** 2];
}

export function sampleBetween(a: TrajectoryPoint, b: TrajectoryPoint, time: number): TrajectorySample {
  const t = time - a.time;
  const cubics = a.positions.map((_, j) => cubicBetween(a, b, j));
  return {
    time,
    positions: cubics.map(([start, speed, square, cube]) => start + t * (speed + t * (square + t * cube))),
    velocities: cubics.map(([, speed, square, cube]) => speed + t * (2 * square + 3 * t * cube)),
    accelerations: cubics.map(([, , square, cube]) => 2 * square + 6 * t * cube),
  };
}

/** The index of the first point after a time. */
export function indexAfter({ points }: Trajectory, time: number): number {
  let [low, high] = [0, points.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (points[middle].time > time) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The state at a time in seconds. Before the start and after the end, it is the first or the last point's. */
export function sampleTrajectory(trajectory: Trajectory, time: number): TrajectorySample {
  const { points } = trajectory;
  const next = indexAfter(trajectory, time);
  if (next > 0 && next < points.length) return sampleBetween(points[next - 1], points[next], time);
  const { positions, velocities } = next === 0 ? points[0] : endOf(trajectory);
  return { time, positions, velocities, accelerations: positions.map(() => 0) };
}

/** The same path, taking `factor` times as long. */
export function stretched({ jointNames, points }: Trajectory, factor: number): Trajectory {
  const slower = points.map(({ time, positions, velocities }) => ({
    time: time * factor,
    positions,
    velocities: velocities.map((velocity) => velocity / factor),
  }));
  return { jointNames, points: slower };
}

/** Joint values between which straight moves stay within `tolerance` of the trajectory, summed over the joints. */
export function flatten({ points }: Trajectory, tolerance: number): (readonly number[])[] {
  const waypoints = [points[0].positions];
  const add = (a: TrajectoryPoint, b: TrajectoryPoint, depth: number): void => {
    const handles = handlesBetween(a, b);
    if (depth === 0 || handles.every((handle) => offChord(handle, a.positions, b.positions) <= tolerance)) {
      waypoints.push(b.positions);
      return;
    }
    const middle = sampleBetween(a, b, (a.time + b.time) / 2);
    add(a, middle, depth - 1);
    add(middle, b, depth - 1);
  };
  for (let i = 1; i < points.length; i++) add(points[i - 1], points[i], 12);
  return waypoints;
}

/** The cubics between two points stay within the hull of their ends and these two handles. */
export function handlesBetween(a: TrajectoryPoint, b: TrajectoryPoint): number[][] {
  const third = (b.time - a.time) / 3;
  return [
    a.positions.map((value, j) => value + third * a.velocities[j]),
    b.positions.map((value, j) => value - third * b.velocities[j]),
  ];
}

export function nearestOnChord(point: readonly number[], from: readonly number[], to: readonly number[]): number[] {
  const along = point.reduce((sum, value, j) => sum + (value - from[j]) * (to[j] - from[j]), 0);
  const squared = from.reduce((sum, value, j) => sum + (to[j] - value) ** 2, 0);
  return interpolate(from, to, along > 0 ? Math.min(1, along / squared) : 0);
}

function offChord(point: readonly number[], from: readonly number[], to: readonly number[]): number {
  const nearest = nearestOnChord(point, from, to);
  return point.reduce((sum, value, j) => sum + Math.abs(value - nearest[j]), 0);
}
