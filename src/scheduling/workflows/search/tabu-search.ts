import { NONE } from '../problem.js';
import type { LaneGraph, Sequencing, Side } from './lane-graph.js';
import type { Search } from './search.js';

const TABLE_BITS = 16;
/** For how many iterations a reversed arc may not come back: at least this, and less than twice this. */
const TENURE = 5;
/** Bounds on the work of one iteration in a large workflow. */
const FARTHEST_SHIFT = 24;
const LANES_TRIED = 3;
const GAPS_TRIED = 6;
const TRANSFERS_TRIED = 40;
const BETWEEN_LOOKS_AT_LIMIT = 32;

/**
 * Tabu search on one critical path. A move shifts a task to or from an end of its block (the neighbourhood known
 * as N7), or transfers it to another lane, and is judged by an estimate from the longest paths as they stand.
 */
export class TabuSearch {
  /** Until which iteration an arc, or a task's return to a lane, is forbidden. A clash of hashes only forbids more. */
  private readonly forbidden = new Int32Array(1 << TABLE_BITS);
  private readonly path: Int32Array;
  private readonly scratch = new Float64Array(FARTHEST_SHIFT + 1);
  private iteration = 0;
  private record = 0;
  /** The move to make. `passed` is the last task that a shift passes, and NONE for a transfer. */
  private readonly chosen = { rank: 0, ties: 0, task: NONE, lane: NONE, previous: NONE, passed: NONE };

  /** `options` lists the lanes that each task may use. */
  constructor(
    private readonly graph: LaneGraph,
    private readonly options: readonly (readonly number[])[],
    private readonly search: Search,
  ) {
    this.path = new Int32Array(graph.order.length);
  }

  /** Improves the graph's sequencing until that many iterations in a row bring nothing, and gives the best. */
  run(patience: number, target: number): Sequencing {
    const { graph, search, chosen } = this;
    let best = graph.save();
    this.iteration += 2 * TENURE;
    for (let stale = 0; stale < patience && best.makespan > target; stale++) {
      if (++this.iteration % BETWEEN_LOOKS_AT_LIMIT === 0) {
        search.spend(BETWEEN_LOOKS_AT_LIMIT);
        if (search.isOver) break;
      }
      this.record = best.makespan;
      this.choose();
      if (chosen.task === NONE) break;
      this.forbidUndoing();
      graph.move(chosen.task, chosen.lane, chosen.previous);
      if (graph.makespan < best.makespan) {
        best = graph.save();
        stale = 0;
      }
    }
    return best;
  }

  private choose(): void {
    const { path, graph, chosen } = this;
    chosen.task = NONE;
    chosen.rank = Infinity;
    const length = this.tracePath();
    for (let first = 0, last = 0; first < length; first = ++last) {
      while (last + 1 < length && graph.back.neighbours[path[last]] === path[last + 1]) last++;
      // Nothing is gained at the start of the first block or at the end of the last.
      for (let at = Math.max(first, last - FARTHEST_SHIFT); at < last && last < length - 1; at++) {
        this.weighShift(at, last);
        if (at + 1 < last) this.weighShift(last, at);
      }
      for (let at = Math.min(last, first + FARTHEST_SHIFT); at > first && first > 0; at--) {
        if (at === last && last < length - 1) continue;
        this.weighShift(at, first);
        if (at - 1 > first) this.weighShift(first, at);
      }
    }
    for (let at = 0; at < length; at++) {
      const lanes = this.options[path[at]];
      if (lanes.length < 2 || (length > TRANSFERS_TRIED && this.search.below(length) >= TRANSFERS_TRIED)) continue;
      const offset = this.search.below(lanes.length);
      for (let n = 0; n < lanes.length && n <= LANES_TRIED; n++) {
        this.weighTransfers(path[at], lanes[(offset + n) % lanes.length]);
      }
    }
  }

  /** Fills `path` with a longest path, taken at random where there are several, and gives its length. */
  private tracePath(): number {
    const { back, durations, makespan, order } = this.graph;
    const { firsts, tasks, lags } = back.links;
    let task = NONE;
    for (let other = 0, ties = 0; other < order.length; other++) {
      if (back.through[other] === makespan && this.winsTie(++ties)) task = other;
    }
    let length = 0;
    while (task !== NONE) {
      this.path[length++] = task;
      const rest = back.through[task] - durations[task];
      let next = back.lengthThrough(back.neighbours[task]) === rest ? back.neighbours[task] : NONE;
      for (let at = firsts[task], ties = next === NONE ? 0 : 1; at < firsts[task + 1]; at++) {
        if (back.through[tasks[at]] + lags[at] === rest && this.winsTie(++ties)) next = tasks[at];
      }
      task = next;
    }
    return length;
  }

  /** Weighs taking the task at `from` in the path to just beyond the one at `to`. */
  private weighShift(from: number, to: number): void {
    const { path, graph, scratch } = this;
    const { durations } = graph;
    const step = to > from ? 1 : -1;
    const behind: Side = step === 1 ? graph.front : graph.back;
    const ahead: Side = step === 1 ? graph.back : graph.front;
    const task = path[from];
    const passed = path[to];
    if (!graph.canPass(task, passed, ahead)) return;

    let isForbidden = false;
    let reach = behind.lengthThrough(behind.neighbours[task]);
    let count = 0;
    for (let at = from + step; at !== to + step; at += step) {
      const other = path[at];
      scratch[count] = Math.max(reach, behind.byLinks[other]);
      reach = scratch[count++] + durations[other];
      isForbidden ||= this.forbidden[step === 1 ? hash(other, task) : hash(task, other)] > this.iteration;
    }
    let rest = Math.max(ahead.lengthThrough(ahead.neighbours[passed]), ahead.byLinks[task]) + durations[task];
    let estimate = Math.max(reach, behind.byLinks[task]) + rest;
    for (let at = to; at !== from; at -= step) {
      rest = Math.max(rest, ahead.byLinks[path[at]]) + durations[path[at]];
      estimate = Math.max(estimate, scratch[--count] + rest);
    }
    const previous = step === 1 ? passed : graph.front.neighbours[passed];
    this.offer(estimate, isForbidden, task, graph.lanes[task], previous, passed);
  }

  private weighTransfers(task: number, lane: number): void {
    const { graph } = this;
    const { front, back } = graph;
    if (lane === graph.lanes[task]) return;
    const sequence = graph.sequences[lane];
    const isForbidden = this.forbidden[hash(task, ~lane)] > this.iteration;
    // Tasks that end before this one can start cost nothing to follow, so the first gap to try lies behind them.
    let gap = 0;
    for (let end = sequence.length; gap < end; ) {
      const middle = (gap + end) >> 1;
      if (front.through[sequence[middle]] <= front.byLinks[task]) gap = middle + 1;
      else end = middle;
    }
    const closed = front.lengthThrough(front.neighbours[task]) + back.lengthThrough(back.neighbours[task]);
    for (const end = Math.min(sequence.length, gap + GAPS_TRIED); gap <= end; gap++) {
      const previous = gap > 0 ? sequence[gap - 1] : NONE;
      const next = gap < sequence.length ? sequence[gap] : NONE;
      if (previous !== NONE && !graph.canPass(task, previous, back)) return;
      if (next !== NONE && !graph.canPass(task, next, front)) continue;
      const head = Math.max(front.byLinks[task], front.lengthThrough(previous));
      const tail = Math.max(back.byLinks[task], back.lengthThrough(next));
      this.offer(Math.max(closed, head + graph.durations[task] + tail), isForbidden, task, lane, previous, NONE);
      if (tail === back.byLinks[task]) return;
    }
  }

  /** A forbidden move is taken if it promises a record, or at random if there is no other. */
  private offer(estimate: number, isForbidden: boolean, task: number, lane: number, previous: number, passed: number) {
    const { chosen } = this;
    const rank = isForbidden && estimate >= this.record ? Number.MAX_VALUE : estimate;
    if (rank > chosen.rank) return;
    chosen.ties = rank < chosen.rank ? 1 : chosen.ties + 1;
    if (!this.winsTie(chosen.ties)) return;
    chosen.rank = rank;
    chosen.task = task;
    chosen.lane = lane;
    chosen.previous = previous;
    chosen.passed = passed;
  }

  private forbidUndoing(): void {
    const { task, previous, passed } = this.chosen;
    const until = this.iteration + TENURE + this.search.below(TENURE);
    if (passed === NONE) {
      this.forbidden[hash(task, ~this.graph.lanes[task])] = until;
      return;
    }
    const later = previous === passed;
    const { neighbours } = later ? this.graph.back : this.graph.front;
    for (let other = task; other !== passed; ) {
      other = neighbours[other];
      this.forbidden[later ? hash(task, other) : hash(other, task)] = until;
    }
  }

  /** Gives each of a run of equals the same chance to be the one that is kept. */
  private winsTie(count: number): boolean {
    return count === 1 || this.search.random() * count < 1;
  }
}

function hash(first: number, second: number): number {
  return Math.imul(Math.imul(first, 40_503) + second, 0x9e3779b1) >>> (32 - TABLE_BITS);
}
