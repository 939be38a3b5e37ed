import type { Failure } from '../../tree/failure.js';
import type { RehearsalStatus } from '../rehearsal.js';
import type { Address, Selector } from '../selector.js';
import { formatTime } from '../time.js';
import type { Clause, Deed } from './expectation.js';

/** What a node did, or a cancel. Unlike in the timeline, every end has a start before it. */
export interface Step {
  readonly timeMs: number;
  readonly event: 'start' | 'success' | 'failure' | 'halt' | 'stopped' | 'cancel';
  readonly node?: Address;
  /** Whether it is the start of a node that ends within the same tick. */
  readonly instant?: boolean;
}

/** How a rehearsal ended, or how it stood when it was broken off. */
export interface End {
  readonly status: RehearsalStatus;
  readonly elapsedMs: number;
  readonly failure?: Failure;
  /** Whether nothing but a cancel could ever have changed it. */
  readonly isStuck?: boolean;
}

/** A stretch of time in which a monitor waits for something. It is over as soon as more than `ms` have passed. */
export interface Wait {
  readonly since: number;
  readonly ms: number;
}

/**
 * Follows one expectation through one run. A rehearsal and a search of states use the same monitors, so they cannot
 * disagree on what a sentence means. A search copies the fields, so none holds a value that is changed in place.
 */
export abstract class Monitor<State = unknown> {
  /** How the expectation was broken. It then hears no more. */
  breach: string | undefined = undefined;
  /** Whether its occasion has come. */
  wasTested = false;
  wait: Wait | undefined = undefined;
  /** Whether it also hears the repeated answers that the timeline leaves out. */
  readonly hearsRepeats: boolean = false;

  /** `state` and `wait` are all that decides what it will find. Other fields only word the message. */
  constructor(public state: State) {}

  see(_step: Step): void {}

  /** Called when `wait` is over. */
  expire(): void {}

  /** How this end breaks the expectation, if it does. It changes no `state`. */
  breachAt(_end: End): string | undefined {
    return undefined;
  }
}

export const PAST: Record<Deed, string> = {
  start: 'started',
  end: 'ended',
  success: 'succeeded',
  failure: 'failed',
  halt: 'been halted',
};

export const isEnd = ({ event }: Pick<Step, 'event'>): boolean =>
  event === 'success' || event === 'failure' || event === 'stopped';

export const isBy = (subject: Selector, { node }: Step): boolean => node !== undefined && subject.matches(node);

export function fits(clause: Clause | 'cancel', step: Step): boolean {
  if (clause === 'cancel') return step.event === 'cancel';
  return (clause.deed === 'end' ? isEnd(step) : step.event === clause.deed) && isBy(clause.subject, step);
}

/** Such as "Grasp failed at 2 s". */
export function tell({ node, timeMs }: Step, clause: Pick<Clause, 'deed'> | 'cancel'): string {
  const what =
    clause === 'cancel'
      ? 'The mission was canceled'
      : `${node?.label.path} ${PAST[clause.deed].replace('been', 'was')}`;
  return `${what} at ${formatTime(timeMs)}`;
}
