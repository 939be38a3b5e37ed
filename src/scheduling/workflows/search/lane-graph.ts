import { followersOf, type Link, NONE, type Problem } from '../problem.js';

/** The order of the tasks on every lane: all tasks in an order that respects every arc, and the lane of each. */
export interface Sequencing {
  readonly order: Int32Array;
  readonly lanes: Int32Array;
  readonly makespan: number;
}

/** Lists of links in three flat arrays: those of task `t` are from `firsts[t]` up to `firsts[t + 1]`. */
class Links {
  readonly firsts: Int32Array;
  readonly tasks: Int32Array;
  readonly lags: Float64Array;

  constructor(lists: readonly (readonly Link[])[]) {
    this.firsts = new Int32Array(lists.length + 1);
    for (const [task, list] of lists.entries()) this.firsts[task + 1] = this.firsts[task] + list.length;
    this.tasks = Int32Array.from(lists.flat(), ({ step }) => step);
    this.lags = Float64Array.from(lists.flat(), ({ min }) => min);
  }
}

/** The graph as seen from one end of time. The two sides mirror each other, so every rule is written once. */
export class Side {
  readonly links: Links;
  /** Each task's neighbour on its lane, towards this end. */
  readonly neighbours: Int32Array;
  /** The longest path from this end through each task, its own duration included. */
  readonly through: Float64Array;
  /** The longest path from this end up to each task that arrives by a dependency. */
  readonly byLinks: Float64Array;

  /** `direction` is the way through the order that leads away from this end. */
  constructor(
    lists: readonly (readonly Link[])[],
    readonly direction: 1 | -1,
  ) {
    this.links = new Links(lists);
    this.neighbours = new Int32Array(lists.length);
    this.through = new Float64Array(lists.length);
    this.byLinks = new Float64Array(lists.length);
  }

  lengthThrough(task: number): number {
    return task === NONE ? 0 : this.through[task];
  }
}

/** The disjunctive graph of a workflow without moves or greatest waits, with its longest paths kept up to date. */
export class LaneGraph {
  readonly durations: Float64Array;
  readonly front: Side;
  readonly back: Side;
  readonly order: Int32Array;
  readonly lanes: Int32Array;
  /** The tasks of each lane, in order. */
  readonly sequences: number[][];
  makespan = 0;
  private readonly positions: Int32Array;
  private readonly lastTasks: Int32Array;
  private readonly marks: Uint8Array;
  private readonly carried: Int32Array;

  constructor({ steps }: Problem, laneCount: number) {
    const followers = followersOf(steps);
    const perTask = () => new Int32Array(steps.length);
    this.durations = Float64Array.from(steps, ({ duration }) => duration);
    this.front = new Side(
      steps.map(({ after }) => after),
      1,
    );
    this.back = new Side(followers, -1);
    [this.order, this.lanes, this.positions, this.carried] = [perTask(), perTask(), perTask(), perTask()];
    this.marks = new Uint8Array(steps.length);
    this.lastTasks = Int32Array.from([...steps.keys()].filter((task) => followers[task].length === 0));
    this.sequences = Array.from({ length: laneCount }, () => []);
  }

  load(order: ArrayLike<number>, lanes: ArrayLike<number>): void {
    this.order.set(order);
    this.lanes.set(lanes);
    for (const sequence of this.sequences) sequence.length = 0;
    for (const [position, task] of this.order.entries()) {
      const sequence = this.sequences[lanes[task]];
      this.positions[task] = position;
      this.join(sequence?.at(-1) ?? NONE, task);
      this.join(task, NONE);
      sequence?.push(task);
    }
    this.measure(0, order.length - 1);
  }

  save(): Sequencing {
    return { order: this.order.slice(), lanes: this.lanes.slice(), makespan: this.makespan };
  }

  /** Whether `other` surely stays clear of all that `task` is linked to on that side, so the two may change places. */
  canPass(task: number, other: number, side: Side): boolean {
    const { firsts, tasks } = side.links;
    const opposite = side === this.front ? this.back : this.front;
    for (let at = firsts[task]; at < firsts[task + 1]; at++) {
      const linked = tasks[at];
      const mayBeOnPath =
        (this.positions[linked] - this.positions[other]) * side.direction >= 0 &&
        side.through[linked] >= side.through[other] + this.durations[linked] &&
        opposite.through[other] >= opposite.through[linked] + this.durations[other];
      if (mayBeOnPath || linked === other) return false;
    }
    return true;
  }

  /** Puts the task on a lane, directly behind `previous` (NONE: first). That must close no cycle. */
  move(task: number, lane: number, previous: number): void {
    const { front, back, positions } = this;
    const [oldPrevious, oldNext] = [front.neighbours[task], back.neighbours[task]];
    const old = this.sequences[this.lanes[task]];
    old.splice(old.indexOf(task), 1);
    this.join(oldPrevious, oldNext);
    const sequence = this.sequences[lane];
    const index = sequence.indexOf(previous) + 1;
    const next = index < sequence.length ? sequence[index] : NONE;
    sequence.splice(index, 0, task);
    this.lanes[task] = lane;
    this.join(previous, task);
    this.join(task, next);

    let [first, last] = [positions[task], positions[task]];
    if (previous !== NONE && positions[previous] > last) {
      last = positions[previous];
      this.carry(task, last, front);
    } else if (next !== NONE && positions[next] < first) {
      first = positions[next];
      this.carry(task, first, back);
    }
    this.measure(first, last);
  }

  private join(earlier: number, later: number): void {
    if (earlier !== NONE) this.back.neighbours[earlier] = later;
    if (later !== NONE) this.front.neighbours[later] = earlier;
  }

  /** Mends the order: takes the task away from that side, to beyond position `to`, with all that hangs on it. */
  private carry(task: number, to: number, { links, neighbours, direction }: Side): void {
    const { order, positions, marks, carried } = this;
    let count = 0;
    let free = positions[task];
    for (let position = free; position !== to + direction; position += direction) {
      const other = order[position];
      let hangs = other === task || (neighbours[other] !== NONE && marks[neighbours[other]] === 1);
      for (let at = links.firsts[other]; !hangs && at < links.firsts[other + 1]; at++)
        hangs = marks[links.tasks[at]] === 1;
      if (hangs) {
        marks[other] = 1;
        carried[count++] = other;
      } else {
        order[free] = other;
        positions[other] = free;
        free += direction;
      }
    }
    for (let at = 0; at < count; at++, free += direction) {
      marks[carried[at]] = 0;
      order[free] = carried[at];
      positions[carried[at]] = free;
    }
  }

  private measure(first: number, last: number): void {
    this.sweep(this.front, first, this.order.length);
    this.sweep(this.back, last, -1);
    let makespan = 0;
    for (let at = 0; at < this.lastTasks.length; at++)
      makespan = Math.max(makespan, this.front.through[this.lastTasks[at]]);
    this.makespan = makespan;
  }

  private sweep({ links, neighbours, through, byLinks, direction }: Side, from: number, end: number): void {
    const { order, durations } = this;
    const { firsts, tasks, lags } = links;
    for (let position = from; position !== end; position += direction) {
      const task = order[position];
      let length = 0;
      for (let at = firsts[task], stop = firsts[task + 1]; at < stop; at++) {
        const byLink = through[tasks[at]] + lags[at];
        if (byLink > length) length = byLink;
      }
      byLinks[task] = length;
      const neighbour = neighbours[task];
      if (neighbour !== NONE && through[neighbour] > length) length = through[neighbour];
      through[task] = length + durations[task];
    }
  }
}
