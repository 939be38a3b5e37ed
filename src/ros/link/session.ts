import type { RosDriver } from '../driver.js';

/** What the clients and servers of one node share. */
export interface Session {
  readonly driver: RosDriver;
  /** How long a server may take to appear, and then to answer a request. */
  readonly serverTimeoutMs: number;
  /** How long a goal that was given up may take to be confirmed as stopped. */
  readonly graceMs: number;
  /** How long it may take to find what is already running. */
  readonly discoveryMs: number;
  /** When the node was made, on the driver's wall clock. */
  readonly startedAt: number;
  /** Whether the node has begun to close. */
  readonly closing: boolean;
  /** Logs a mistake in a callback. If it were thrown into rclnodejs, the process would abort. */
  report(where: string, error: unknown): void;
}
