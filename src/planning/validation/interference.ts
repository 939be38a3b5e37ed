import { numberText } from './formula-parts.js';
import { defectIn, type PlanEvent } from './happenings.js';
import { TOLERANCE } from './world.js';

/** What an event does with a fact or a fluent. Two events may share one only if they do the same, and do not set it. */
export type Use = 'needs' | 'adds' | 'deletes' | 'increases or decreases' | 'sets';

function nameOf(event: PlanEvent): string {
  if (event.kind === 'timed-fact') return 'a timed initial literal';
  return event.step.schema.kind === 'instant' ? event.step.label : `the ${event.kind} of ${event.step.label}`;
}

/** Finds events of one happening whose result would depend on their order. */
export class Interference {
  /** Two users of each kind are enough to find one that is not the newcomer. */
  readonly #users = new Map<string, Map<Use, PlanEvent[]>>();

  constructor(private readonly time: number) {}

  record(event: PlanEvent, use: Use, text: string): void {
    const users = this.#users.get(text) ?? new Map<Use, PlanEvent[]>();
    this.#users.set(text, users);
    for (const [otherUse, others] of users) {
      const other = others.find((each) => each !== event && (each.step || event.step));
      if (other && (otherUse !== use || use === 'sets')) this.#refuse(text, [event, use], [other, otherUse]);
    }
    const same = users.get(use) ?? [];
    if (same.length < 2 && same[0] !== event) users.set(use, [...same, event]);
  }

  #refuse(fact: string, ...pair: [PlanEvent, Use][]): void {
    const [[{ step }, use], [other, otherUse]] = pair[0][0].step ? pair : pair.reverse();
    if (!step) return;
    const clash = `${use} ${fact} at ${numberText(this.time)}, just as ${nameOf(other)} ${otherUse} it.`;
    throw defectIn(step, 'mutex', `${clash} Keep them at least ${TOLERANCE} apart.`, { fact, time: this.time });
  }
}
