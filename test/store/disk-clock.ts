import { SettableClock } from '../scheduling/scheduler-rig.js';

/** A virtual clock for a virtual disk: time goes on while work waits for that disk. */
export class DiskClock extends SettableClock {
  isStopped = false;
  private readonly holders = new Set<() => void>();
  private isWriting = false;

  override hold(work) {
    if (this.isWriting) return work;
    let release: () => void;
    const released = new Promise<void>((resolve) => {
      release = resolve;
    });
    this.holders.add(release);
    work.then(release, release);
    void super.hold(released).then(() => this.holders.delete(release));
    return work;
  }

  /** A stopped clock is a process that has died: none of its timers fires. */
  override setTimer(delayMs, callback) {
    return super.setTimer(delayMs, () => this.isStopped || callback());
  }

  diskIsWriting(isWriting: boolean) {
    this.isWriting = isWriting;
    if (isWriting) for (const release of this.holders) release();
  }
}
