import type { Job } from './job.js';

/** The owner of the pause in which a mission makes way for an urgent one. */
const URGENT = 'urgent';

/** Decides whose turn it is. Urgent commands run alone, and the others side by side as far as there is room. */
export class CommandQueue {
  /** The next one first. One that is still being stored keeps its place, and does not start yet. */
  readonly waiting: Job[] = [];
  /** Those whose turn has come. */
  readonly active = new Set<Job>();
  private isHeld = false;
  private isStopped = false;

  constructor(
    readonly concurrency: number,
    /** A job's turn has come. It is to start when the others have made way. */
    private readonly begin: (job: Job, madeWay?: Promise<unknown>) => void,
  ) {
    if (!(concurrency >= 1)) throw new RangeError(`concurrency is ${concurrency}. It must be 1 or more.`);
  }

  /** A job for which this one would have to wait. */
  obstacleTo({ command }: Job): Job | undefined {
    const ahead = [...this.active, ...this.waiting];
    const urgent = ahead.find((job) => job.command.urgent);
    return urgent ?? (!command.urgent && ahead.length >= this.concurrency ? ahead[0] : undefined);
  }

  add(job: Job): void {
    this.waiting.splice(this.waiting.findLastIndex((other) => other.goesBefore(job)) + 1, 0, job);
  }

  remove(job: Job): void {
    const index = this.active.delete(job) ? -1 : this.waiting.indexOf(job);
    if (index >= 0) this.waiting.splice(index, 1);
  }

  /** Makes changes during which nothing starts, and then starts whatever has its turn. */
  change(work: () => void = () => {}): void {
    if (this.isHeld || this.isStopped) {
      work();
      return;
    }
    this.isHeld = true;
    try {
      work();
      for (let job = this.next(); job; job = this.next()) this.giveTurn(job);
      this.updateHolds();
    } finally {
      this.isHeld = false;
    }
  }

  /** From now on nothing starts, and nothing that has made way goes on. */
  stop(): void {
    this.isStopped = true;
  }

  /** The missions that have made way stay paused, for a person, when the urgent one has ended. */
  keepPaused(): void {
    for (const { mission } of this.yielded()) void mission?.pause();
  }

  /** A mission that was restored out of turn makes way too. None goes on between one urgent command and the next. */
  private updateHolds(): void {
    const active = [...this.active];
    if (active.some(({ command }) => command.urgent)) {
      for (const { command, mission } of active)
        if (!command.urgent && mission?.status === 'RUNNING') mission.hold(URGENT);
    } else if (!this.waiting[0]?.command.urgent && !this.isStopped) {
      for (const { mission } of this.yielded()) mission?.hold(URGENT).release();
    }
  }

  private yielded(): Job[] {
    return [...this.active].filter(({ mission }) => mission?.pausedBy.includes(URGENT));
  }

  private next(): Job | undefined {
    if (this.isStopped) return undefined;
    const active = [...this.active];
    const [first] = this.waiting;
    if (active.some(({ command }) => command.urgent)) return undefined;
    if (first?.command.urgent) return first.phase === 'waiting' ? first : undefined;
    const taken = new Set(active.flatMap(({ command }) => command.exclusive ?? []));
    let room = this.concurrency - active.length;
    for (const job of this.waiting) {
      if (room <= 0) break;
      const { exclusive = [] } = job.command;
      if (!exclusive.some((name) => taken.has(name))) {
        if (job.phase === 'waiting') return job;
        room--;
      }
      for (const name of exclusive) taken.add(name);
    }
    return undefined;
  }

  private giveTurn(job: Job): void {
    const others = job.command.urgent ? [...this.active] : [];
    this.remove(job);
    this.active.add(job);
    for (const other of others.filter(({ mission, isStopped }) => !mission && !isStopped)) {
      this.remove(other);
      other.enter('waiting');
      this.add(other);
    }
    const stops = others.flatMap(({ mission }) => mission?.hold(URGENT).stopped ?? []);
    this.begin(job, stops.length > 0 ? Promise.all(stops) : undefined);
  }
}
