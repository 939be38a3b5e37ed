import { type Due, microsecondsOf } from '../machine/agenda.js';
import type { TracedStep } from '../machine/trace.js';

/** The step `later` comes at least this long after `earlier`. A negative length makes an upper bound. */
type Constraint = readonly [earlier: number, later: number, least: number];

/** How long a call lasts that may take any time, the plainest first. Steps that need not coincide are a tenth apart. */
const LENGTHS = [1_000_000, 10_000, 10, 0];

/** Bounds that go backwards are few on a path, so times that have not settled after so many rounds never will. */
const MOST_ROUNDS = 100;

/** The earliest times that meet all the constraints, by Bellman and Ford. */
function solve(count: number, constraints: readonly Constraint[]): number[] | undefined {
  const times: number[] = new Array(count).fill(0);
  for (let round = 0; round < MOST_ROUNDS && times[0] === 0; round++) {
    let hasMoved = false;
    for (const [earlier, later, least] of constraints) {
      if (times[later] >= times[earlier] + least) continue;
      times[later] = times[earlier] + least;
      hasMoved = true;
    }
    if (!hasMoved) return times;
  }
  return undefined;
}

interface Manner {
  readonly length: number;
  readonly beat: number;
  /** Whether there are no beats but those of the path. Otherwise they are taken to change nothing. */
  readonly isPunctual: boolean;
  /** The times that settle how long each pause is. Without them, the timers that a pause holds are left free. */
  readonly pauses?: readonly number[];
}

function constraintsOf(steps: readonly TracedStep[], { length, beat, isPunctual, pauses }: Manner): Constraint[] {
  const constraints: Constraint[] = [];
  const heldFor = new Map<Due, number>();
  let lastTick = 0;
  for (let i = 1; i < steps.length; i++) {
    const { due, isTick, ahead, isUrgent, wantsBeat, wasPaused } = steps[i];
    const isFree = !isUrgent && !isTick && (!due || due.least < due.most);
    const isPromptStop = due?.kind === 'stop' && due.setIn === i - 1;
    const gap = wasPaused && pauses ? pauses[i] - pauses[i - 1] : undefined;
    constraints.push([i - 1, i, gap ?? (isFree && !isPromptStop ? length / 10 : 0)]);
    if (isUrgent || gap !== undefined) constraints.push([i, i - 1, -(gap ?? 0)]);
    if (wantsBeat && isTick) constraints.push([lastTick, i, beat]);
    if (wantsBeat && isPunctual) constraints.push([i, lastTick, -beat]);
    if (isTick) lastTick = i;
    for (const it of ahead) {
      if (it.kind === 'beat') continue;
      if (wasPaused && it.heedsPause) heldFor.set(it, (heldFor.get(it) ?? 0) + (gap ?? Number.NaN));
      const held = heldFor.get(it) ?? 0;
      if (Number.isNaN(held)) continue;
      const isAhead = isTick && it.kind === 'deadline';
      if (it.most < Infinity) constraints.push([i, it.setIn, -(it.most + held - Number(isAhead))]);
      const usual = it.kind === 'call' && it.most === Infinity ? length : 0;
      if (it === due) constraints.push([it.setIn, i, Math.max(it.least + held, usual)]);
    }
  }
  return constraints;
}

/** Times in microseconds at which the steps of a path can come, the plainest first. None if its timers rule it out. */
export function* schedulesOf(steps: readonly TracedStep[], beatMs: number): Generator<number[]> {
  const beat = microsecondsOf(beatMs);
  const hasPause = steps.some(({ wasPaused }) => wasPaused);
  const found = new Set<string>();
  for (const isPunctual of [false, true]) {
    for (const length of LENGTHS) {
      const manner = { length, beat, isPunctual };
      let times = solve(steps.length, constraintsOf(steps, manner));
      if (times && hasPause) times = solve(steps.length, constraintsOf(steps, { ...manner, pauses: times }));
      if (!times || found.has(times.join())) continue;
      found.add(times.join());
      yield times;
    }
  }
}
