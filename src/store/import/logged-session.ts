import { InputError } from '../../text/diagnostic.js';

/** A node has taken a status: 0 IDLE, 1 RUNNING, 2 SUCCESS, 3 FAILURE or 4 SKIPPED. */
export interface LoggedTransition {
  /** Milliseconds since the session began. */
  readonly ms: number;
  readonly uid: number;
  readonly status: number;
}

/** What one logger of BehaviorTree.CPP wrote about one tree. */
export interface LoggedSession {
  /** The tree, as `WriteTreeToXML` gives it. */
  readonly xml: string;
  /** Milliseconds since the Unix epoch. */
  readonly startedAt: number;
  /** Read as they are asked for, and only until the next session is. */
  readonly transitions: Iterable<LoggedTransition>;
}

export function badLog(file: string, cause: string): InputError {
  return InputError.at({ file }, 'bad-log', cause);
}
