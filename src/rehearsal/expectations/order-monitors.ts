import { formatTime } from '../time.js';
import type { RuleOf } from './expectation.js';
import { type End, fits, isBy, Monitor, PAST, type Step, tell } from './monitor.js';

/** It is the earlier node's latest run that counts: one that has started again has not ended. */
export class OrderMonitor extends Monitor<boolean> {
  constructor(private readonly rule: RuleOf<'order'>) {
    super(false);
  }

  override see(step: Step): void {
    const { earlier, later } = this.rule;
    if (fits(later, step)) {
      this.wasTested = true;
      if (!this.state)
        this.breach = `${tell(step, later)}, when ${earlier.subject.text} had not ${PAST[earlier.deed]}.`;
    }
    if (fits(earlier, step)) this.state = true;
    else if (step.event === 'start' && isBy(earlier.subject, step)) this.state = false;
  }
}

/** Its state is whether a trigger waits for its response. */
export class ResponseMonitor extends Monitor<boolean> {
  private cause: Step | undefined = undefined;

  constructor(private readonly rule: RuleOf<'response'>) {
    super(false);
  }

  override see(step: Step): void {
    const { trigger, response, withinMs } = this.rule;
    if (this.state && fits(response, step)) [this.state, this.wait, this.wasTested] = [false, undefined, true];
    if (this.state || !fits(trigger, step)) return;
    [this.state, this.cause] = [true, step];
    if (withinMs < Infinity) this.wait = { since: step.timeMs, ms: withinMs };
  }

  override expire(): void {
    this.breach = this.unanswered(`${formatTime(this.rule.withinMs)} later`);
  }

  override breachAt({ status, elapsedMs }: End): string | undefined {
    if (!this.state || status === 'UNFINISHED') return undefined;
    return this.unanswered(`when the mission ended ${status} at ${formatTime(elapsedMs)}`);
  }

  private unanswered(until: string): string {
    const { trigger, response } = this.rule;
    return `${tell(this.cause as Step, trigger)}, and ${response.subject.text} had not ${PAST[response.deed]} ${until}.`;
  }
}

/** Its state is the count, as far as a higher one could make a difference. */
export class CountMonitor extends Monitor<number> {
  override wasTested = true;

  constructor(private readonly rule: RuleOf<'count'>) {
    super(0);
  }

  override see(step: Step): void {
    const { clause, min, max } = this.rule;
    if (!fits(clause, step) || (max === Infinity && this.state >= min)) return;
    if (++this.state > max) this.breach = max === 0 ? `${tell(step, clause)}.` : this.counted();
  }

  override breachAt(): string | undefined {
    return this.state < this.rule.min ? this.counted() : undefined;
  }

  private counted(): string {
    const { subject, deed } = this.rule.clause;
    if (this.state === 0) return `${subject.text} has never ${PAST[deed]}.`;
    return `${subject.text} has ${PAST[deed]} ${this.state === 1 ? 'once' : `${this.state} times`}.`;
  }
}
