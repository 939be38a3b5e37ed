import type { RunSample } from '../../../store/records.js';
import type { FloorRobot, Spot } from '../../protocol.js';
import type { Moment } from './moments.js';

export function blackboardAt(samples: readonly RunSample[], step: number): Record<string, unknown> {
  const written = samples.filter((sample) => sample.of === 'key' && sample.step <= step);
  const values = new Map(written.map(({ name, value }) => [name, value]));
  return Object.fromEntries([...values].filter(([, value]) => value !== undefined));
}

/** The robots that the run used, each between the two poses that were stored around this moment, with its way so far. */
export function robotsAt(
  samples: readonly RunSample[],
  { ms, step }: Moment,
): { robots: FloorRobot[]; trails: Map<string, Spot[]> } {
  const poses = samples.filter(({ of }) => of === 'robot');
  const trails = new Map<string, Spot[]>();
  const robots = [...new Set(poses.map(({ name }) => name))].map((name) => {
    const own = poses.filter((sample) => sample.name === name);
    const past = own.filter(({ elapsedMs }) => elapsedMs <= ms || step === Infinity);
    const [last = own[0], next = last] = [past.at(-1), own[past.length]];
    const [from, to] = [last.value as Spot, next.value as Spot];
    const share = next.elapsedMs > last.elapsedMs ? (ms - last.elapsedMs) / (next.elapsedMs - last.elapsedMs) : 0;
    const between = (a: number, b: number) => Number((a + (b - a) * share).toFixed(2));
    const pose = { x: between(from.x, to.x), y: between(from.y, to.y), yaw: from.yaw };
    trails.set(name, [...past.map(({ value }) => value as Spot), pose]);
    return { name, pose };
  });
  return { robots, trails };
}
