import type { Clock, Timer } from '../clock.js';

/** After so many ticks at one instant a mission waits a beat, so that a virtual clock moves on. */
const MAX_TICKS_AT_ONCE = 1000;

/** Decides when a mission ticks next, from what its nodes asked for in the last tick. It keeps at most one timer. */
export class Pacer {
  /** Counts the wishes of this tick. A RUNNING node that added none is given the beat. */
  waits = 0;
  private soon = false;
  private beat = false;
  /** The earliest reading of the clock that a node waits for. */
  deadline = Infinity;
  private timer: Timer | undefined;
  private timerDueAt = Infinity;
  private lastTickAt = Number.NaN;
  private ticksAtOnce = 0;
  private state: 'waiting' | 'ticking' | 'stopped' = 'waiting';

  constructor(
    private readonly clock: Clock,
    private readonly beatMs: number,
    private readonly tick: () => void,
  ) {}

  /** What the last tick asked for, besides its deadline. */
  get wishes(): { readonly soon: boolean; readonly beat: boolean } {
    return { soon: this.soon, beat: this.beat };
  }

  waitForWake(): 'RUNNING' {
    this.waits++;
    return 'RUNNING';
  }

  wakeSoon(): 'RUNNING' {
    this.soon = true;
    return this.waitForWake();
  }

  wakeOnBeat(): 'RUNNING' {
    this.beat = true;
    return this.waitForWake();
  }

  wakeAt(clockTime: number): 'RUNNING' {
    if (clockTime < this.deadline) this.deadline = clockTime;
    return this.waitForWake();
  }

  /** Asks for a tick, from within one or from outside. */
  wake(): void {
    if (this.soon) return;
    this.soon = true;
    if (this.state === 'waiting') this.arm();
  }

  /** A node that made a wish in this tick may just have been halted. Its parent must not be left waiting for that. */
  doubtWishes(): void {
    if (this.waits > 0) this.beat = true;
  }

  forgetWishes(): void {
    this.waits = 0;
    this.soon = false;
    this.beat = false;
    this.deadline = Infinity;
  }

  /** Drops this tick's wishes but for its deadline. For a caller who knows that more ticks would change nothing. */
  rest(): void {
    this.soon = false;
    this.beat = false;
  }

  stop(): void {
    this.state = 'stopped';
    this.timer?.cancel();
  }

  private arm(): void {
    const now = this.clock.now();
    const spinning = this.ticksAtOnce >= MAX_TICKS_AT_ONCE && now === this.lastTickAt;
    let dueAt = this.beat ? Math.min(this.deadline, this.lastTickAt + this.beatMs) : this.deadline;
    if (spinning && (this.soon || dueAt <= now)) dueAt = Math.min(now + this.beatMs, dueAt > now ? dueAt : Infinity);
    else if (this.soon) dueAt = now;
    if (dueAt >= this.timerDueAt) return;
    this.timer?.cancel();
    this.timerDueAt = dueAt;
    this.timer = this.clock.setTimer(dueAt - now, this.fire);
  }

  private readonly fire = (): void => {
    const now = this.clock.now();
    this.ticksAtOnce = now === this.lastTickAt ? this.ticksAtOnce + 1 : 1;
    this.lastTickAt = now;
    this.timer = undefined;
    this.timerDueAt = Infinity;
    this.state = 'ticking';
    this.tick();
    if (this.state !== 'ticking') return;
    this.state = 'waiting';
    this.arm();
  };
}
