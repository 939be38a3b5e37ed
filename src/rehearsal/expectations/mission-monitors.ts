import { type Failure, formatFailure } from '../../tree/failure.js';
import { formatTime } from '../time.js';
import type { RuleOf } from './expectation.js';
import { type End, Monitor } from './monitor.js';

const ERROR_CODES = ['script-error', 'unset-input', 'bad-input', 'node-error'];

/** Whether a mission ended because it could not be run, and not by its own logic. */
export const isError = (failure: Failure | undefined): failure is Failure =>
  failure?.error !== undefined && ERROR_CODES.includes(failure.code);

/** Its state is whether the time is up. */
export class EndingMonitor extends Monitor<boolean> {
  override wasTested = true;

  constructor(private readonly rule: RuleOf<'ending'>) {
    super(false);
    if (rule.withinMs < Infinity) this.wait = { since: 0, ms: rule.withinMs };
  }

  override expire(): void {
    this.state = true;
  }

  override breachAt({ status, elapsedMs }: End): string | undefined {
    if (status !== 'UNFINISHED' && this.rule.statuses.includes(status) && !this.state) return undefined;
    return `It ${status === 'UNFINISHED' ? 'had not ended' : `ended ${status}`} at ${formatTime(elapsedMs)}.`;
  }
}

/** One run can show that a mission can succeed, but never that it cannot. */
export class SuccessMonitor extends Monitor<undefined> {
  constructor() {
    super(undefined);
  }

  override breachAt({ status }: End): undefined {
    this.wasTested = status === 'SUCCEEDED';
  }
}

/** A claim is refused because it would close a cycle, or the mission waits for what can never come. */
export class DeadlockMonitor extends Monitor<undefined> {
  override wasTested = true;

  constructor() {
    super(undefined);
  }

  refused(failure: Failure): void {
    this.breach = formatFailure(failure);
  }

  override breachAt({ isStuck }: End): string | undefined {
    return isStuck ? 'It waits, and nothing is under way that could end the wait.' : undefined;
  }
}

export class ErrorMonitor extends Monitor<undefined> {
  override wasTested = true;

  constructor() {
    super(undefined);
  }

  override breachAt({ failure }: End): string | undefined {
    return isError(failure) ? formatFailure(failure) : undefined;
  }
}
