// Which starts and ends of a plan must wait for which, so that it stays valid whatever the real durations are.
import type { Domain, Problem } from '../pddl/model.js';
import { ACCURACY } from '../validation/world.js';
import type { GroundStep } from './ground-step.js';
import { Reads } from './reads.js';
import { type Moment, playThrough } from './timeline.js';

/** The start or the end of a step, by the step's number from 0. */
export interface StepEvent {
  readonly index: number;
  readonly point: 'start' | 'end';
}

/** What a start or an end waits for. */
export interface Gate {
  readonly after: StepEvent[];
  /** Seconds since the plan began. */
  notBefore: number;
}

/** Moments commute over a fact or a fluent if they use it in the same way, and do not set it. */
type Use = 'read' | 'add' | 'remove' | 'shift' | 'set';

class Footprint {
  readonly uses = new Map<string, Use>();
  readonly writes: readonly string[];

  constructor(
    readonly moment: Moment,
    /** What the step's over-all conditions read. */
    readonly guarded: ReadonlySet<string>,
  ) {
    const { add, remove, fluents, shifts } = moment.outcome;
    this.writes = writesOf(moment);
    this.note(add, 'add');
    this.note(remove, 'remove');
    this.note(moment.flowing, 'shift');
    for (const fluent of Object.keys(fluents)) this.note([fluent], fluent in shifts ? 'shift' : 'set');
    this.note(guarded, 'read');
  }

  note(texts: Iterable<string>, use: Use): void {
    for (const text of texts) this.uses.set(text, (this.uses.get(text) ?? use) === use ? use : 'set');
  }

  disturbs({ guarded }: Footprint): boolean {
    return this.writes.some((text) => guarded.has(text));
  }
}

function writesOf({ outcome, flowing }: Moment): string[] {
  return [...outcome.add, ...outcome.remove, ...Object.keys(outcome.fluents), ...flowing];
}

function footprintOf(moment: Moment, steps: readonly GroundStep[], reads: Reads): Footprint {
  if (moment.kind === 'timed-fact') return new Footprint(moment, new Set());
  const { condition, effects, schema, scope } = steps[moment.index];
  const conditionsAt = (time: 'start' | 'overAll' | 'end') => [
    condition[time],
    ...effects.map((effect) => effect.condition[time]),
  ];
  const valuesAt = (time: string) => [
    ...effects.flatMap((effect) =>
      effect.time === time ? effect.changes.flatMap((change) => ('value' in change ? change.value : [])) : [],
    ),
    ...(schema.kind === 'durative' ? schema.duration.flatMap((bound) => (bound.time === time ? bound.value : [])) : []),
  ];
  const footprint = new Footprint(
    moment,
    new Set(reads.of(conditionsAt('overAll'), valuesAt('continuous'), scope.binding)),
  );
  for (const time of moment.kind === 'instant' ? (['start', 'end'] as const) : [moment.kind]) {
    footprint.note(reads.of(conditionsAt(time), valuesAt(time), scope.binding), 'read');
  }
  return footprint;
}

/** Over-all conditions hold on an open interval: of simultaneous moments, an end goes before what disturbs it, and a start after. */
function settleTies(footprints: readonly Footprint[]): Footprint[] {
  const precedes = (a: Footprint, b: Footprint) =>
    a !== b && ((a.moment.kind === 'end' && b.disturbs(a)) || (b.moment.kind === 'start' && a.disturbs(b)));
  const settled: Footprint[] = [];
  for (let first = 0, last = 0; first < footprints.length; first = last) {
    while (last < footprints.length && footprints[last].moment.time - footprints[first].moment.time < ACCURACY) last++;
    const tied = footprints.slice(first, last);
    while (tied.length > 0) {
      const next = tied.findIndex((one) => !tied.some((other) => precedes(other, one)));
      settled.push(...tied.splice(Math.max(next, 0), 1));
    }
  }
  return settled;
}

/** For each moment, the earlier ones that it does not commute with. */
function conflicts(footprints: readonly Footprint[]): Set<number>[] {
  const users = new Map<string, { use: Use; latest: number[]; before: number[] }>();
  const running = new Map<number, number>();
  return footprints.map((footprint, position) => {
    const { kind, index } = footprint.moment;
    const earlier = new Set<number>();
    if (kind === 'end') earlier.add(running.get(index) ?? 0);
    // Changes to different parts of one over-all condition may be harmless only in their planned order.
    for (const start of running.values())
      if (footprint.disturbs(footprints[start])) footprint.note(footprints[start].guarded, 'read');
    if (kind === 'start') running.set(index, position);
    if (kind === 'end') running.delete(index);
    for (const [text, use] of footprint.uses) {
      let group = users.get(text);
      if (group?.use !== use || use === 'set') group = { use, latest: [], before: group?.latest ?? [] };
      users.set(text, group);
      group.latest.push(position);
      for (const other of group.before) earlier.add(other);
    }
    return earlier;
  });
}

/**
 * The gates of each step of a valid plan. They keep the planned order of every two moments that do not commute or,
 * if `sequential`, of all. What follows from other gates is left out.
 */
export function gatesOf(
  domain: Domain,
  problem: Problem,
  steps: readonly GroundStep[],
  sequential: boolean,
): Record<'start' | 'end', Gate>[] {
  const moments = playThrough(domain, problem, steps);
  const reads = new Reads(domain.derived, moments.flatMap(writesOf));
  const footprints = settleTies(moments.map((moment) => footprintOf(moment, steps, reads)));
  const flowing = new Set(moments.flatMap((moment) => moment.flowing));
  const gates = steps.map(() => ({
    start: { after: [], notBefore: 0 } as Gate,
    end: { after: [], notBefore: 0 } as Gate,
  }));
  /** For each moment, a bit for every one that is known to come before it. */
  const pasts: bigint[] = [];
  let previous: number | undefined;
  for (const [position, earlier] of conflicts(footprints).entries()) {
    const { moment, uses } = footprints[position];
    pasts.push(0n);
    if (moment.kind === 'timed-fact') continue;
    const gate = gates[moment.index][moment.kind === 'end' ? 'end' : 'start'];
    if (sequential && previous !== undefined) earlier.add(previous);
    previous = position;
    // What a continuously changing fluent holds depends on the time, and not on order alone.
    const isTimed = [...uses].some(([text, use]) => flowing.has(text) && use !== 'shift');
    if (isTimed && moment.kind !== 'end') gate.notBefore = moment.time;
    for (const other of [...earlier].sort((a, b) => b - a)) {
      const { kind, index, time } = footprints[other].moment;
      const bit = 1n << BigInt(other);
      if (pasts[position] & bit) continue;
      pasts[position] |= pasts[other] | bit;
      if (kind === 'timed-fact') gate.notBefore = Math.max(gate.notBefore, time);
      else if (index !== moment.index) gate.after.unshift({ index, point: kind === 'start' ? 'start' : 'end' });
    }
  }
  return gates;
}
