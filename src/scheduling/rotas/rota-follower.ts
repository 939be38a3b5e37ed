import type { Clock, Timer } from '../../tree/clock.js';
import { SystemClock } from '../../tree/system-clock.js';
import { dateCheckMs, localZone } from '../clock-traits.js';
import { DAY_MS, MINUTE_MS, sinceMidnight } from '../time-of-day.js';
import { TimeZone } from '../time-zone.js';
import { type ChargerAssignment, entriesInForce, type Rota } from './rota.js';

/** How a `RotaFollower` tells the time. */
export interface RotaFollowerOptions {
  readonly clock?: Clock;
  /** By default the computer's own zone. On a simulated clock it is UTC, so that time 0 is 00:00. */
  readonly zone?: string;
  /** Begin with yesterday's last assignments. By default a robot has none until its first entry of the day. */
  readonly carryOver?: boolean;
}

/** A rota on a clock. It replays the day from 00:00 up to now, and keeps assignments over midnight. */
export class RotaFollower {
  private readonly clock: Clock;
  private readonly zone: TimeZone;
  private readonly carriesFrom: number;

  /** @throws RangeError if there is no such zone. */
  constructor(
    readonly rota: Rota,
    { clock = new SystemClock(), zone = localZone(clock), carryOver = false }: RotaFollowerOptions = {},
  ) {
    this.clock = clock;
    this.zone = TimeZone.named(zone);
    this.carriesFrom = carryOver ? -Infinity : (Math.floor(this.wall() / DAY_MS) + 1) * DAY_MS;
  }

  /** What holds now. */
  assignments(): ChargerAssignment[] {
    const wall = this.wall();
    const entries = entriesInForce(this.rota, sinceMidnight(wall), wall >= this.carriesFrom);
    return [...entries.values()].map(({ assignment }) => assignment);
  }

  /** Calls the listener with all assignments, at once and then at each change, until the returned function is called. */
  watch(listener: (assignments: ChargerAssignment[]) => void): () => void {
    let timer: Timer;
    let told: string | undefined;
    const look = (): void => {
      const time = sinceMidnight(this.zone.wallAt(this.clock.date()));
      const untilEntry = (this.rota.entries.find((entry) => entry.time > time)?.time ?? DAY_MS) - time;
      // Clocks change on a whole minute.
      timer = this.clock.setTimer(Math.min(untilEntry, MINUTE_MS - (time % MINUTE_MS), dateCheckMs(this.clock)), look);
      const assignments = this.assignments();
      const text = JSON.stringify(assignments);
      if (text === told) return;
      told = text;
      listener(assignments);
    };
    look();
    return () => timer.cancel();
  }

  /** While the clocks repeat an hour, the rota stands still at its end. */
  private wall(): number {
    const date = this.clock.date();
    const wall = this.zone.wallAt(date);
    const [first] = this.zone.datesOf(wall);
    return first < date - 1 ? this.zone.wallAt(this.zone.changeBetween(first, date) - 1) : wall;
  }
}
