// The rules that keep a run from starting.
import type { MissionRunner } from './mission-runner.js';
import type { Schedule } from './schedule.js';

/** What the rules on overlap know of a run. */
export interface RunStanding {
  readonly schedule: Schedule;
  /** Its schedule and its robots. Runs that have one in common take turns. */
  readonly exclusive: readonly string[];
}

/** Of the other runs on its executor, those that a run would have to wait for. */
export function rivalsOf<Run extends RunStanding>(run: Run, others: readonly Run[], concurrency: number): Run[] {
  if (concurrency === 1) return [...others];
  const { exclusive } = run;
  const sharing = others.filter((other) => other.exclusive.some((name) => exclusive.includes(name)));
  return sharing.length > 0 ? sharing : others.length >= concurrency ? others.slice(0, 1) : [];
}

/** `rivals` are in the order in which they came. The first has its turn, or is the next to have it. */
export function overlapRefusal(
  { schedule }: RunStanding,
  rivals: readonly (RunStanding & { readonly hasBegun: boolean })[],
): string | undefined {
  if (rivals.length > 0 && schedule.overlap === 'skip') return `"${rivals[0].schedule.name}" is still running.`;
  const isWaiting = rivals.some((rival, place) => place > 0 && !rival.hasBegun && rival.schedule.id === schedule.id);
  return isWaiting ? 'Its previous run is still waiting.' : undefined;
}

const percent = (level: number): string => `${+(level * 100).toFixed(1)}%`;

export async function batteryRefusal(
  runner: MissionRunner,
  schedule: Schedule,
  robots: readonly string[],
): Promise<string | undefined> {
  for (const robot of robots.length > 0 ? robots : [undefined]) {
    const level = await runner.battery?.(schedule, robot);
    const needs = `It needs ${percent(schedule.minBattery)} of battery${robots.length > 1 ? ` in ${robot}` : ''}`;
    if (level === undefined || Number.isNaN(level)) return `${needs}, and the level is unknown.`;
    if (level < schedule.minBattery) return `${needs}, and there is ${percent(level)}.`;
  }
  return undefined;
}
