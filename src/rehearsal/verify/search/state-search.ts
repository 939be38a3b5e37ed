import { Unwind } from '../../../tree/failure.js';
import { nextTurn } from '../../../tree/next-turn.js';
import { SuccessMonitor } from '../../expectations/mission-monitors.js';
import type { End } from '../../expectations/monitor.js';
import { DueId } from '../machine/agenda.js';
import type { Chooser } from '../machine/bench.js';
import type { Cell } from '../machine/keys.js';
import type { Bookmark, StateSpace } from '../machine/state-space.js';
import { isTick, type Move } from '../machine/world.js';
import { COST_OF_A_TICK, costOfChoices, costOfMove } from './costs.js';
import { ALL_DUE, DISRUPTS, Is, StateGraph } from './state-graph.js';

/** States that wait keep a bookmark while those take less than this many bytes. The others are reached again by their paths. */
const BOOKMARK_BYTES = 64e6;
/** A state that had to be reached by its path is followed at once by so many after it, which spares them the same. */
const BATCH_SIZE = 12;
/** The room for edges, in numbers of four bytes for each state that is allowed. */
const EDGE_ROOM = 80;
/** Until a tick has had so many choices, or has gone an unusual way, it is quicker to go on than to look it up. */
const FEW_CHOICES = 10;
const MANY_VALUES = 100;
const BREATH_MS = 25;
export const MOST_WITNESSES = 4;

const RESTING: End = { status: 'UNFINISHED', elapsedMs: 0 };
const ENDED = 'ended';

export interface SearchLimits {
  readonly maxStates: number;
  readonly signal?: AbortSignal;
  onProgress(found: number, waiting: number): void;
}

/** A path on which an expectation is broken or, for "the mission can succeed", met. */
export interface Witness {
  readonly cost: number;
  readonly choices: readonly number[];
}

/** Goes through all the states of a mission, those with the plainest paths first. */
export class StateSearch implements Chooser {
  readonly graph = new StateGraph();
  /** For each expectation, the cheapest first. */
  readonly witnesses: Witness[][];
  readonly wasTested: boolean[];
  private readonly queues: number[][] = [];
  private readonly bookmarks = new Map<number, Bookmark>();
  private readonly valuesSeen = new Map<Cell, Set<unknown>>();
  private batch: number[] = [];
  private isBatchOpen = false;
  private bookmarkBytes = 0;
  private waiting = 0;
  /** Ends a tick whose rest is known. */
  private readonly giveUp: Unwind;
  private breathAt = Date.now() + BREATH_MS;

  /** The step under way: the choices that it must begin with, those that it has made, and how many each had. */
  private given: readonly number[] = [];
  private taken: number[] = [];
  private counts: number[] = [];
  /** The states that it has passed within its tick, by the number of choices before each. */
  private readonly passed: number[] = [];
  private from = 0;
  private fromChoice = 0;
  /** After how many choices it came to a state that was known, so that nothing after that is new. */
  private knownFrom = Infinity;

  constructor(
    private readonly space: StateSpace,
    private readonly limits: SearchLimits,
  ) {
    this.witnesses = space.machine.judge.monitors.map(() => []);
    this.giveUp = new Unwind(space.machine.runtime.root);
    this.wasTested = this.witnesses.map(() => false);
  }

  /** `anew` means that it has learnt of a key that matters, and must be done again. */
  async run(): Promise<'complete' | 'full' | 'stopped' | 'anew'> {
    const { graph, space, queues } = this;
    space.machine.keys.hasLearnt = false;
    this.queue(graph.add('beginning', Is.active, []), 0);
    for (let cost = 0; cost < queues.length; cost++) {
      for (const [index, [first]] of this.witnesses.entries()) {
        if (first && first.cost < cost) space.settled.add(space.machine.judge.monitors[index]);
      }
      for (const state of queues[cost] ?? []) {
        if (graph.is(state, Is.expanded)) continue;
        this.batch = [state];
        this.isBatchOpen = state > 0 && !this.bookmarks.has(state);
        for (const each of this.batch) {
          const end = await this.expand(each);
          if (end) return end;
        }
      }
      delete queues[cost];
    }
    return 'complete';
  }

  /** A key that has had many values, if there is one. */
  get growing(): string | undefined {
    return [...this.valuesSeen].find(([, values]) => values.size >= MANY_VALUES)?.[0].entry.key;
  }

  choose(count: number): number {
    const choice = this.given[this.taken.length] ?? 0;
    this.taken.push(choice);
    this.counts.push(count);
    return choice;
  }

  reachedChoice(): void {
    const { graph, taken, space } = this;
    const at = taken.length;
    if (at < FEW_CHOICES && taken.findLastIndex((choice) => choice > 0) <= 0) return;
    if (at === this.fromChoice || at > this.knownFrom) return;
    if (at >= this.given.length) {
      const { keys } = space.machine;
      keys.isWatching = false;
      const fingerprint = space.fingerprint(true);
      keys.isWatching = true;
      const known = graph.find(fingerprint);
      if (known === undefined && graph.size >= this.limits.maxStates) return;
      this.passed[at] = known ?? graph.add(fingerprint, Is.inTick | Is.expanded | Is.active, []);
      this.arrive(this.passed[at], COST_OF_A_TICK, ALL_DUE);
      if (known !== undefined) {
        this.knownFrom = at;
        throw this.giveUp;
      }
    }
    if (this.passed[at] !== undefined) [this.from, this.fromChoice] = [this.passed[at], at];
  }

  /** Makes every step from a state. Gives the reason if the search cannot go on. */
  private async expand(state: number): Promise<'full' | 'stopped' | 'anew' | undefined> {
    const bookmark = this.bookmarkOf(state);
    for (let given: number[] | undefined = []; given; given = this.nextChoices()) {
      if (Date.now() > this.breathAt) await this.breathe();
      if (this.limits.signal?.aborted) return 'stopped';
      bookmark.restore();
      if (!this.tryOut(state, given)) return 'full';
      if (this.space.machine.keys.hasLearnt) return 'anew';
    }
    this.graph.mark(state, Is.expanded);
    this.waiting--;
    return undefined;
  }

  /** Makes one step from a state. False if there is no room for what it has found. */
  private tryOut(state: number, given: readonly number[]): boolean {
    const { graph, space, limits } = this;
    const { machine, world } = space;
    [this.given, this.taken, this.counts, this.from, this.fromChoice, this.knownFrom] = [
      given,
      [],
      [],
      state,
      0,
      Infinity,
    ];
    this.passed.length = given.length;
    const { isUrgent: wasUrgent, wish } = world;
    const move = space.step(this);
    if (!move) return true;
    if (machine.hasCalled && move.kind !== 'disrupts') graph.mark(state, Is.active);
    if (this.knownFrom < Infinity) {
      this.noteOccasions();
      return this.hasRoom;
    }
    const cost = costOfMove(move, wasUrgent);
    const { end } = world;
    this.judge(state, cost, end);
    this.noteOccasions();

    const fingerprint = end ? ENDED : space.fingerprint(false);
    let target = graph.find(fingerprint);
    if (target === undefined) {
      if (graph.size >= limits.maxStates) return false;
      target = end ? graph.add(ENDED, Is.expanded | Is.active, []) : this.add(fingerprint);
    }
    // A loop that keeps changing is no deadlock. A tick that something outside has caused shows no such loop.
    const isOwnTick = isTick(move) && (wish === 'beat' || !world.hasChanges);
    if (isOwnTick && target !== state) graph.mark(state, Is.active);
    this.arrive(target, cost, this.putOffBy(move));
    return this.hasRoom;
  }

  private noteOccasions(): void {
    const { monitors } = this.space.machine.judge;
    for (let index = 0; index < monitors.length; index++) this.wasTested[index] ||= monitors[index].wasTested;
  }

  private get hasRoom(): boolean {
    return this.graph.edgeSize < EDGE_ROOM * (this.limits.maxStates + 1000);
  }

  private add(fingerprint: string): number {
    const { graph, space } = this;
    const { judge, agenda, nodes, keys } = space.machine;
    const owed = judge.monitors.flatMap((monitor, index) => {
      const isOpen = !space.settled.has(monitor) && monitor.breach === undefined && !monitor.wait;
      return isOpen && monitor.breachAt(RESTING) !== undefined ? [index] : [];
    });
    const isActive =
      agenda.open.some(({ kind }) => kind !== 'watch' && kind !== 'beat') || nodes.some(({ run }) => run);
    const isPaused = space.machine.runtime.paused;
    const isAtRest = this.due.length === 0;
    const state = graph.add(fingerprint, (isActive || isPaused ? Is.active : 0) | (isAtRest ? Is.atRest : 0), owed);
    const joinsBatch = this.isBatchOpen && this.batch.length < BATCH_SIZE;
    if (joinsBatch) this.batch.push(state);
    if (joinsBatch || this.bookmarkBytes < BOOKMARK_BYTES) {
      const bookmark = space.bookmark();
      this.bookmarks.set(state, bookmark);
      this.bookmarkBytes += bookmark.size;
    }
    for (const cell of keys.cells) {
      const values = this.valuesSeen.get(cell) ?? new Set();
      if (cell.decides && typeof cell.value !== 'object' && values.size < MANY_VALUES)
        this.valuesSeen.set(cell, values.add(cell.value));
    }
    this.waiting++;
    return state;
  }

  /** The ids of all that is bound to happen now: what the agenda has, a tick, and the end of a pause. */
  private get due(): number[] {
    const { machine, world } = this.space;
    const ids = machine.agenda.open.map(({ id }) => id);
    if (world.wish) ids.push(DueId.tick);
    if (world.moves.some(({ kind }) => kind === 'resume')) ids.push(DueId.resume);
    return ids;
  }

  private putOffBy(move: Move): number {
    if (move.kind === 'disrupts') return DISRUPTS;
    const { dues, step } = this.space.machine.agenda.state;
    const isFresh = (id: number): boolean =>
      id === DueId.tick ? isTick(move) : dues.some((it) => it.id === id && it.setIn === step);
    return this.graph.numberOf(this.due.filter((id) => !isFresh(id)));
  }

  private arrive(target: number, base: number, putOff: number): void {
    const { graph, from, fromChoice } = this;
    const choices = this.taken.slice(fromChoice);
    const edge = graph.connect(from, target, choices, putOff);
    const cost = graph.costs.at(from) + base + costOfChoices(choices.slice(fromChoice === 0 ? 1 : 0));
    const isExpanded = graph.is(target, Is.expanded);
    if (isExpanded ? graph.arrivals.at(target) >= 0 : cost >= graph.costs.at(target)) return;
    graph.arrivals.set(target, edge);
    if (isExpanded) graph.costs.set(target, cost);
    else this.queue(target, cost);
  }

  private queue(state: number, cost: number): void {
    this.graph.costs.set(state, cost);
    this.queues[cost] ??= [];
    this.queues[cost].push(state);
  }

  /** A monitor is made to hear no more after a breach, so each breach is seen in the step that brings it. */
  private judge(state: number, base: number, end: End | undefined): void {
    const { monitors } = this.space.machine.judge;
    for (let index = 0; index < monitors.length; index++) {
      const monitor = monitors[index];
      if (monitor.breach === '') continue;
      const isBroken = (monitor.breach ?? (end && monitor.breachAt(end))) !== undefined;
      if (isBroken) monitor.breach = '';
      else if (!(end?.status === 'SUCCEEDED' && monitor instanceof SuccessMonitor)) continue;
      const found = this.witnesses[index];
      const cost = this.graph.costs.at(state) + base + costOfChoices(this.taken.slice(1));
      if (found.length === MOST_WITNESSES && cost >= found[MOST_WITNESSES - 1].cost) continue;
      found.push({ cost, choices: [...this.graph.pathTo(state), ...this.taken] });
      found.sort((a, b) => a.cost - b.cost).splice(MOST_WITNESSES);
    }
  }

  /** The choices of the last step, counted up by one. Undefined when all have been tried. */
  private nextChoices(): number[] | undefined {
    const { taken, counts } = this;
    let last = Math.min(taken.length, this.knownFrom) - 1;
    while (last >= 0 && taken[last] + 1 === counts[last]) last--;
    return last < 0 ? undefined : [...taken.slice(0, last), taken[last] + 1];
  }

  private bookmarkOf(state: number): Bookmark {
    const { space } = this;
    const bookmark = this.bookmarks.get(state);
    if (bookmark) {
      this.bookmarks.delete(state);
      this.bookmarkBytes -= bookmark.size;
      return bookmark;
    }
    space.follow(this.graph.pathTo(state));
    for (const monitor of space.machine.judge.monitors) if (monitor.breach !== undefined) monitor.breach = '';
    return space.bookmark();
  }

  private async breathe(): Promise<void> {
    this.limits.onProgress(this.graph.size, this.waiting);
    await new Promise<void>((resolve) => nextTurn(resolve));
    this.breathAt = Date.now() + BREATH_MS;
  }
}
