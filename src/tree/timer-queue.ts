import type { Timer } from './clock.js';

/** A timer and its place in the queue. */
export class QueuedTimer implements Timer {
  /** Its index in the heap, or -1 once it has left. */
  index = -1;

  constructor(
    private readonly queue: TimerQueue,
    readonly deadline: number,
    readonly order: number,
    readonly callback: () => void,
  ) {}

  cancel(): void {
    this.queue.remove(this);
  }

  precedes(other: QueuedTimer): boolean {
    return this.deadline === other.deadline ? this.order < other.order : this.deadline < other.deadline;
  }
}

/** Timers by deadline, and those with one deadline in the order they were set. For clocks that keep their own time. */
export class TimerQueue {
  private readonly heap: QueuedTimer[] = [];
  private added = 0;

  get size(): number {
    return this.heap.length;
  }

  get first(): QueuedTimer | undefined {
    return this.heap[0];
  }

  add(deadline: number, callback: () => void): QueuedTimer {
    const timer = new QueuedTimer(this, deadline, this.added++, callback);
    this.settle(timer, this.heap.push(timer) - 1);
    return timer;
  }

  remove(timer: QueuedTimer): void {
    if (timer.index < 0) return;
    const last = this.heap.pop() as QueuedTimer;
    if (last !== timer) this.settle(last, timer.index);
    timer.index = -1;
  }

  /** Moves the hole at `start` up or down to where the timer belongs, and puts it there. */
  private settle(timer: QueuedTimer, start: number): void {
    const { heap } = this;
    let hole = start;
    while (hole > 0 && timer.precedes(heap[(hole - 1) >> 1])) hole = this.fill(hole, (hole - 1) >> 1);
    for (let child = 2 * hole + 1; child < heap.length; child = 2 * hole + 1) {
      if (child + 1 < heap.length && heap[child + 1].precedes(heap[child])) child++;
      if (!heap[child].precedes(timer)) break;
      hole = this.fill(hole, child);
    }
    heap[hole] = timer;
    timer.index = hole;
  }

  private fill(hole: number, from: number): number {
    this.heap[hole] = this.heap[from];
    this.heap[hole].index = hole;
    return from;
  }
}
