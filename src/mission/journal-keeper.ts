import type { Runtime } from '../tree/runtime/runtime.js';
import { isStorable } from '../tree/snapshot/stored-value.js';

/** A power cut sets a timer back by at most this long, or by this share of what it had left, whichever is more. */
const LEAST_GAP_MS = 120_000;
const SHARE_OF_WAIT = 1 / 20;

/**
 * Has a mission journaled at the moments that no action marks: now and then while a long timer runs, and when a value
 * that cannot be stored is written, so that the journal names it at once.
 */
export class JournalKeeper {
  private lastEntryAt = 0;
  private isDue = false;
  private readonly namedKeys = new Set<string>();

  /** An entry is being written, at this reading of the clock. */
  entered(now: number): void {
    this.lastEntryAt = now;
    this.isDue = false;
  }

  wrote(key: string, value: unknown): void {
    if (this.namedKeys.has(key) || isStorable(value)) return;
    this.namedKeys.add(key);
    this.isDue = true;
  }

  afterTick(runtime: Runtime): void {
    const { pacer, clock, frozen } = runtime;
    if (frozen || (!this.isDue && pacer.deadline === Infinity)) return;
    if (this.isDue || clock.now() >= this.nextEntryAt(pacer.deadline)) runtime.checkpoint();
    pacer.wakeAt(this.nextEntryAt(pacer.deadline));
  }

  private nextEntryAt(deadline: number): number {
    return this.lastEntryAt + Math.max(LEAST_GAP_MS, (deadline - this.lastEntryAt) * SHARE_OF_WAIT);
  }
}
