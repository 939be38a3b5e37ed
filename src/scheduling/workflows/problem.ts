/** Problems count whole microseconds, so that sums are exact. */
export const TICKS_PER_SECOND = 1e6;

/** No resource, no step, or the place of an item that is outside the workflow. */
export const NONE = -1;

export const ticksOf = (seconds: number): number => Math.round(seconds * TICKS_PER_SECOND);

/** The step waits for an earlier one: at least `min` and at most `max` from that one's end. */
export interface Link {
  readonly step: number;
  readonly min: number;
  readonly max: number;
}

/** One task of one batch, or one move of an item. */
export interface Step {
  readonly name: string;
  /** The task's index in the workflow; for a move, that of the task it leads to, if any. */
  readonly task: number;
  /** From 1; 0 for a task that is done once for all batches. */
  readonly batch: number;
  /** The item that a move carries; NONE for a task. */
  readonly item: number;
  /** A task's own; that of a move depends on its route. */
  readonly duration: number;
  /** Where a task can be done, or a move can end. */
  readonly places: readonly number[];
  /** The step whose choice of place this one shares: a move goes where its task will be done. */
  readonly owner: number;
  readonly after: readonly Link[];
  /** Steps of different groups depend on each other only through tasks that are done once. */
  readonly group: number;
  /** It keeps its place among the dependencies, but takes no time, uses nothing and moves nothing. */
  readonly skipped?: boolean;
}

/** A step that has begun, so that the search cannot change it. */
export interface Pin {
  readonly step: number;
  readonly start: number;
  readonly end: number;
  readonly place: number;
}

/** What a plan makes least: the total time, the resources' idle time, or the sum of the two. */
export type WorkflowObjective = 'makespan' | 'idle' | 'balance';

export const OBJECTIVES: readonly WorkflowObjective[] = ['makespan', 'idle', 'balance'];

/** A workflow as the search sees it: batches unrolled, names as indexes, and every step after those it waits for. */
export interface Problem {
  readonly objective: WorkflowObjective;
  readonly steps: readonly Step[];
  readonly resources: readonly { readonly name: string; readonly capacity: number; readonly slots: number }[];
  readonly items: readonly { readonly name: string; readonly start: number }[];
  readonly transport: {
    readonly resource: number;
    readonly duration: number;
    /** By `from * resources.length + to`. */
    readonly routes: ReadonlyMap<number, number>;
  };
  /** Nothing but a pinned step starts before this. */
  readonly now: number;
  /** In the order in which they began. */
  readonly pins: readonly Pin[];
}

/** What the search decides. The times follow from it. */
export interface Arrangement {
  /** Every step, the most urgent first. */
  readonly order: ArrayLike<number>;
  /** For each step that owns a choice, its place; NONE leaves it to whichever is free first. */
  readonly places: ArrayLike<number>;
}

/** Whether a change of place is a real journey. Entering and leaving the workflow are not. */
export function isJourney(from: number, to: number): boolean {
  return from !== to && from !== NONE && to !== NONE;
}

export function travelTime({ transport, resources }: Problem, from: number, to: number): number {
  return isJourney(from, to) ? (transport.routes.get(from * resources.length + to) ?? transport.duration) : 0;
}

/** For each step, the steps that wait for it. */
export function followersOf(steps: readonly Step[]): Link[][] {
  const followers = steps.map((): Link[] => []);
  for (const [step, { after }] of steps.entries()) {
    for (const link of after) followers[link.step].push({ ...link, step });
  }
  return followers;
}

/** The least time that each step can take, whichever places are chosen. */
export function leastDurations(problem: Problem): number[] {
  const whereabouts = problem.items.map(({ start }): readonly number[] => [start]);
  return problem.steps.map(({ item, places, duration, skipped }) => {
    if (skipped) return 0;
    if (item === NONE) return duration;
    let least = Infinity;
    for (const from of whereabouts[item])
      for (const to of places) least = Math.min(least, travelTime(problem, from, to));
    whereabouts[item] = places;
    return least;
  });
}

/** With unlimited resources: the earliest start of each step, and the least time from its end to the end of all. */
export function headsAndTails(
  steps: readonly Step[],
  durations: readonly number[],
): { heads: number[]; tails: number[] } {
  const heads = steps.map(() => 0);
  const tails = steps.map(() => 0);
  for (const [index, { after }] of steps.entries()) {
    for (const { step, min } of after) heads[index] = Math.max(heads[index], heads[step] + durations[step] + min);
  }
  for (let index = steps.length - 1; index >= 0; index--) {
    for (const { step, min } of steps[index].after) {
      tails[step] = Math.max(tails[step], min + durations[index] + tails[index]);
    }
  }
  return { heads, tails };
}
