/** How to send a goal or call a service. */
export interface RosCallOptions {
  /** An abort cancels a goal, and stops the wait for a service. */
  readonly signal?: AbortSignal;
  /**
   * How long the server may take to appear, and then to answer. By default the node's `serverTimeoutMs`. It never limits
   * how long an accepted goal takes.
   */
  readonly timeoutMs?: number;
  /**
   * Whether the request may set something in motion. If so, losing track of it is an unknown outcome, and else a plain
   * failure. True by default for an action, and false for a service.
   */
  readonly moves?: boolean;
}
