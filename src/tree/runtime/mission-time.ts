import type { Clock } from '../clock.js';

/** How long a mission has lasted, with and without its pauses. */
export class MissionTime {
  private startedAt: number;
  private endedAt: number | undefined;
  private pausedFor = 0;
  private pausedAt: number | undefined;

  constructor(private readonly clock: Clock) {
    this.startedAt = clock.now();
  }

  get elapsed(): number {
    return (this.endedAt ?? this.clock.now()) - this.startedAt;
  }

  get active(): number {
    return (this.pausedAt ?? this.elapsed) - this.pausedFor;
  }

  stop(): void {
    this.endedAt = this.clock.now();
  }

  pause(): void {
    this.pausedAt ??= this.elapsed;
  }

  resume(): void {
    this.pausedFor += this.elapsed - (this.pausedAt ?? this.elapsed);
    this.pausedAt = undefined;
  }

  /** Goes on from where a snapshot stood. The time between does not count. */
  restore(elapsed: number, active: number): void {
    this.startedAt = this.clock.now() - elapsed;
    this.pausedFor = elapsed - active;
  }

  /** The clock's reading at which `elapsed`, or else `active`, will have reached this time. */
  onClock(time: number, withPauses: boolean): number {
    if (!withPauses && this.pausedAt !== undefined) return Infinity;
    const reading = this.startedAt + time + (withPauses ? 0 : this.pausedFor);
    const reached = reading - this.startedAt - (withPauses ? 0 : this.pausedFor);
    // Rounding may leave it just short, and a virtual clock would then wake the node too early, again and again.
    return reached < time ? reading + 4 * Number.EPSILON * Math.max(Math.abs(reading), time) : reading;
  }
}
