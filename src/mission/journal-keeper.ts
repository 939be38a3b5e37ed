import type { Runtime } from '../tree/runtime/runtime.js';
import { isStorable } from '../tree/snapshot/stored-value.js';

/** A power cut sets a timer back by at most this long, or by this share of what it had left, whichever is more. */
const LEAST_GAP_MS = 120_000;
const SHARE_OF_WAIT = 1 / 20;

/** How long to let a timer with so much left run before the next entry. */
export function journalGapMs(leftMs: number): number {
  return Math.max(LEAST_GAP_MS, leftMs * SHARE_OF_WAIT);
}

/**
 * Has a mission journaled at the moments that no action marks: now and then while a long timer runs, and when a value
 * that cannot be stored is written, so that the journal names it at once.
 */
export class JournalKeeper {
  private lastEntryAt = 0;
  private isDue = false;
  private readonly namedKeys = new Set<string>();
  /** The classes of object that each key has held. */
  private readonly classesSeen = new Map<string, Set<unknown>>();

  /** An entry is being written, at this reading of the clock. */
  entered(now: number): void {
    this.lastEntryAt = now;
    this.isDue = false;
  }

  wrote(key: string, value: unknown): void {
    if (this.namedKeys.has(key) || this.isLikeEarlier(key, value) || isStorable(value)) return;
    this.namedKeys.add(key);
    this.isDue = true;
  }

  afterTick(runtime: Runtime): void {
    const { pacer, clock, frozen } = runtime;
    if (frozen || (!this.isDue && pacer.deadline === Infinity)) return;
    if (this.isDue || clock.now() >= this.nextEntryAt(pacer.deadline)) runtime.checkpoint();
    pacer.wakeAt(this.nextEntryAt(pacer.deadline));
  }

  /** Going through a path or an image takes milliseconds, so only a key's first object of each class is looked into. */
  private isLikeEarlier(key: string, value: unknown): boolean {
    if (typeof value !== 'object' || value === null) return false;
    const seen = this.classesSeen.get(key) ?? new Set();
    const prototype = Object.getPrototypeOf(value);
    if (seen.has(prototype)) return true;
    this.classesSeen.set(key, seen.add(prototype));
    return false;
  }

  private nextEntryAt(deadline: number): number {
    return this.lastEntryAt + journalGapMs(deadline - this.lastEntryAt);
  }
}
