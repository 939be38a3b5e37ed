import type { Mission } from './mission.js';

/** Keeps missions so that they can go on after the process has died. The store is one. */
export interface Journal {
  /**
   * Stores `mission.snapshot()` durably before it returns. It is called when a mission starts, is paused, resumed or
   * told to stop, and when an action that is not `pure` is about to begin or has ended.
   * If it throws, no further action begins and the mission is FAILED.
   */
  record(mission: Mission): void;
}
