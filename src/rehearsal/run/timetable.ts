import type { Clock, Timer } from '../../tree/clock.js';

interface Appointment {
  readonly timeMs: number;
  readonly callback: () => void;
  timer?: Timer;
}

/** What is to happen at given times of a mission. It can be held while the mission's own time stands still. */
export class Timetable {
  private readonly ahead = new Set<Appointment>();

  constructor(
    private readonly clock: Clock,
    private readonly elapsedMs: () => number,
  ) {}

  add(timeMs: number, callback: () => void): void {
    const appointment = { timeMs, callback };
    this.ahead.add(appointment);
    this.arm(appointment);
  }

  hold(): void {
    for (const { timer } of this.ahead) timer?.cancel();
  }

  goOn(): void {
    for (const appointment of this.ahead) this.arm(appointment);
  }

  private arm(appointment: Appointment): void {
    appointment.timer = this.clock.setTimer(appointment.timeMs - this.elapsedMs(), () => {
      this.ahead.delete(appointment);
      appointment.callback();
    });
  }
}
