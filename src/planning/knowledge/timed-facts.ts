import { formatAtom } from '../pddl/format-formula.js';
import type { TimedFact } from '../pddl/model.js';
import type { KnowledgeBase } from './knowledge-base.js';

/** A problem's timed initial literals in real time. Their time 0 is when they are first looked at. */
export class TimedFacts {
  private pending: TimedFact[] = [];
  private origin: number | undefined;
  /** The time at which the latest of them was put in. */
  latest = Number.NEGATIVE_INFINITY;

  constructor(
    facts: readonly TimedFact[],
    private readonly knowledge: KnowledgeBase,
  ) {
    this.reset(facts);
  }

  reset(facts: readonly TimedFact[]): void {
    this.pending = facts.map(({ position: _, ...fact }) => fact).sort((a, b) => a.time - b.time);
    this.origin = undefined;
  }

  /** Puts those that are due into the knowledge base. Gives the milliseconds until the next. */
  catchUp(now: number): number {
    this.origin ??= now;
    for (let [next] = this.pending; next; [next] = this.pending) {
      const wait = this.origin + 1000 * next.time - now;
      if (wait > 1e-6) return wait;
      this.pending.shift();
      this.latest = now;
      const [text, { holds, value }] = [formatAtom(next), next];
      this.knowledge.update(
        value === undefined ? { [holds ? 'add' : 'remove']: [text] } : { fluents: { [text]: value } },
      );
    }
    return Infinity;
  }

  /** Those still to come, with their times counted from now. */
  ahead(now: number): TimedFact[] {
    const passed = (now - (this.origin ?? now)) / 1000;
    return this.pending.map((fact) => ({ ...fact, time: Math.max(0, Number((fact.time - passed).toFixed(3))) }));
  }
}
