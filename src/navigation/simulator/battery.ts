import type { BatteryReading } from '../mobile-base.js';

/** A simulated robot's battery. */
export interface BatteryOptions {
  /** At the start, from 0 to 1: full by default. */
  readonly level?: number;
  /** How long a full battery lasts in motion: 4 hours by default. A robot at rest uses none. */
  readonly lifeMs?: number;
  /** How long an empty one takes to fill at a dock: 1 hour by default. */
  readonly chargeMs?: number;
}

const HOUR_MS = 3_600_000;
const VOLTS = { empty: 20, full: 25.2 };

/** Drains step by step while the robot moves. Charging needs no timer: the level follows from the time docked. */
export class Battery {
  readonly #lifeMs: number;
  readonly #chargeMs: number;
  #level = 1;
  #dockedAtMs: number | undefined;

  constructor({ level = 1, lifeMs = 4 * HOUR_MS, chargeMs = HOUR_MS }: BatteryOptions = {}) {
    if (!(lifeMs > 0 && chargeMs > 0)) throw new RangeError("The battery's lifeMs and chargeMs must be above 0.");
    this.set(0, level);
    this.#lifeMs = lifeMs;
    this.#chargeMs = chargeMs;
  }

  get isDocked(): boolean {
    return this.#dockedAtMs !== undefined;
  }

  levelAt(timeMs: number): number {
    return Math.min(1, this.#level + (timeMs - (this.#dockedAtMs ?? timeMs)) / this.#chargeMs);
  }

  read(timeMs: number): BatteryReading {
    const level = this.levelAt(timeMs);
    return { level, voltage: VOLTS.empty + level * (VOLTS.full - VOLTS.empty), charging: this.isDocked };
  }

  set(timeMs: number, level: number): void {
    if (!(level >= 0 && level <= 1)) throw new RangeError(`The battery's level must be from 0 to 1, not ${level}.`);
    this.#level = level;
    if (this.isDocked) this.#dockedAtMs = timeMs;
  }

  dock(timeMs: number): void {
    this.#dockedAtMs ??= timeMs;
  }

  /** Any motion also breaks the contact with the dock. */
  drain(timeMs: number, forMs: number): void {
    this.#level = Math.max(0, this.levelAt(timeMs) - forMs / this.#lifeMs);
    this.#dockedAtMs = undefined;
  }
}
