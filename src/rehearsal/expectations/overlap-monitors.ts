import type { Address } from '../selector.js';
import type { RuleOf } from './expectation.js';
import { fits, isBy, isEnd, Monitor, PAST, type Step, tell } from './monitor.js';

/** Nodes by their uids, in ascending order. */
interface Overlap {
  readonly running: readonly number[];
  /** Those that must end at this instant. */
  readonly overdue: readonly number[];
  readonly isOpen: boolean;
}

const including = (uids: readonly number[], uid: number): number[] =>
  [...new Set([...uids, uid])].sort((a, b) => a - b);

/** A reactive control starts one branch and halts the other at one instant. That is no overlap. */
abstract class OverlapMonitor extends Monitor<Overlap> {
  /** Every node that it has seen to start. */
  private readonly nodes = new Map<number, Address>();
  private complaints: Readonly<Record<number, string>> = {};

  constructor() {
    super({ running: [], overdue: [], isOpen: false });
  }

  override expire(): void {
    this.breach = this.breachAt();
  }

  override breachAt(): string | undefined {
    return this.complaints[this.state.overdue[0]];
  }

  protected get running(): Address[] {
    return this.state.running.map((uid) => this.nodes.get(uid) as Address);
  }

  protected follow(step: Step): void {
    const { node } = step;
    if (!node) return;
    const { uid } = node.label;
    const { state } = this;
    if (step.event === 'start') {
      this.nodes.set(uid, node);
      this.state = { ...state, running: including(state.running, uid) };
    } else if (isEnd(step)) {
      const [running, overdue] = [state.running, state.overdue].map((uids) => uids.filter((each) => each !== uid));
      this.state = { ...state, running, overdue };
      if (overdue.length === 0) this.wait = undefined;
    }
  }

  /** The expectation is broken unless this node ends before any time has passed. */
  protected mustEnd({ label: { uid } }: Address, since: number, complaint: string): void {
    this.state = { ...this.state, overdue: including(this.state.overdue, uid) };
    this.complaints = { ...this.complaints, [uid]: complaint };
    this.wait ??= { since, ms: 0 };
  }
}

export class ApartMonitor extends OverlapMonitor {
  private hasSeen = { one: false, other: false };

  constructor(private readonly rule: RuleOf<'apart'>) {
    super();
  }

  override see(step: Step): void {
    const { one, other } = this.rule;
    const [isOne, isOther] = [isBy(one, step), isBy(other, step)];
    if (!isOne && !isOther) return;
    this.hasSeen = { one: this.hasSeen.one || isOne, other: this.hasSeen.other || isOther };
    this.wasTested = this.hasSeen.one && this.hasSeen.other;
    for (const first of step.event === 'start' ? this.running : []) {
      if (!(isOne && other.matches(first)) && !(isOther && one.matches(first))) continue;
      const complaint = `${tell(step, { deed: 'start' })}, while ${first.label.path} ran.`;
      if (step.instant) this.breach ??= complaint;
      else this.mustEnd(first, step.timeMs, complaint);
    }
    this.follow(step);
  }
}

/** One step may close the stretch and open the next. The steps that open and close it lie outside it. */
export class BetweenMonitor extends OverlapMonitor {
  override readonly hearsRepeats = true;
  private opening: Step | undefined = undefined;

  constructor(private readonly rule: RuleOf<'between'>) {
    super();
  }

  override see(step: Step): void {
    const { forbidden, isLasting, from, until } = this.rule;
    if (this.state.isOpen && fits(until, step)) this.state = { ...this.state, isOpen: false };
    if (this.state.isOpen && fits(forbidden, step)) {
      const since = tell(this.opening as Step, from).replace(/^The mission/, 'the mission');
      this.breach = `${tell(step, forbidden)}, after ${since} and before ${until.subject.text} had ${PAST[until.deed]}.`;
    }
    if (isLasting && isBy(forbidden.subject, step)) this.follow(step);
    if (this.state.isOpen || !fits(from, step)) return;
    [this.state, this.opening, this.wasTested] = [{ ...this.state, isOpen: true }, step, true];
    for (const node of this.running) {
      if (node !== step.node) this.mustEnd(node, step.timeMs, `${tell(step, from)}, while ${node.label.path} ran.`);
    }
  }
}
