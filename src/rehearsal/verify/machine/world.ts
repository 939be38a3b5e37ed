import { NumericText } from '../../../tree/numeric-text.js';
import { restoreSnapshot } from '../../../tree/snapshot/restore.js';
import { takeSnapshot } from '../../../tree/snapshot/take.js';
import type { End, Wait } from '../../expectations/monitor.js';
import { freshCopy } from '../../run/fresh-copy.js';
import type { Possibilities, TimedEvent } from '../../scenario/scenario.js';
import { type Due, DueId, microsecondsOf } from './agenda.js';
import { Image } from './image.js';
import type { Machine } from './machine.js';

/**
 * After so many ticks at one instant, time may pass before the next. The engine lets it pass after many more, so that
 * a timeout ends a busy loop.
 */
const MOST_URGENT_TICKS = 12;

/** The ways in which a step can begin. One that `disrupts` is taken to come only so often. */
export interface Move {
  readonly kind: 'start' | 'tick' | 'due' | 'change' | 'resume' | 'disrupts';
  readonly due?: Due;
  readonly event?: Pick<TimedEvent, 'set' | 'do'>;
}

export const isTick = ({ kind, due }: Move): boolean => kind === 'tick' || due?.kind === 'beat';

/** What a world holds. None of it is changed in place. */
export interface WorldState {
  readonly hasStarted: boolean;
  /** How many ticks there have been in a row with no need for time to pass, and whether it may have since. */
  readonly spins: number;
  readonly hasWaited: boolean;
  readonly powerCuts: number;
  /** What each monitor waited for after the last step. */
  readonly waits: readonly (Wait | undefined)[];
}

const START: Move = { kind: 'start' };
const TICK: Move = { kind: 'tick' };
const RESUME: Move = { kind: 'resume', event: { do: 'resume' } };
const [CANCEL, PAUSE, POWER_CUT] = (['cancel', 'pause', 'power-cut'] as const).map(
  (it): Move => ({ kind: 'disrupts', event: { do: it } }),
);

/** All that can happen to a machine, one step at a time. */
export class World {
  state: WorldState = { hasStarted: false, spins: 0, hasWaited: false, powerCuts: 0, waits: [] };
  private readonly changes: readonly Move[];
  private readonly asBuilt: Image;

  constructor(
    private readonly machine: Machine,
    private readonly possible: Possibilities,
    /** The keys that the caller has given, which count before the scenario's. */
    private readonly given: Readonly<Record<string, unknown>>,
  ) {
    this.changes = Object.entries(possible.changes).flatMap(([key, values]) =>
      values.map((value): Move => ({ kind: 'change', event: { set: { [key]: value } } })),
    );
    this.asBuilt = new Image(machine.nodes, machine.keys.cells);
  }

  /** Undefined while the mission goes on. */
  get end(): End | undefined {
    const { ended, ending } = this.machine.runtime;
    if (!ended || !ending) return undefined;
    return { status: ending.status, elapsedMs: 0, failure: 'failure' in ending ? ending.failure : undefined };
  }

  /** When the next tick is to come. */
  get wish(): 'soon' | 'beat' | undefined {
    const { pacer } = this.machine.runtime;
    const { soon, beat } = pacer.wishes;
    return soon || pacer.deadline <= 0 ? 'soon' : beat ? 'beat' : undefined;
  }

  /** Whether something outside may write keys. */
  get hasChanges(): boolean {
    return this.changes.length > 0;
  }

  get isUrgent(): boolean {
    return this.wish === 'soon' && this.state.spins < MOST_URGENT_TICKS;
  }

  /** The usual ones come first. */
  get moves(): Move[] {
    if (!this.state.hasStarted) return [START];
    const { runtime, agenda } = this.machine;
    const { cancels, pauses, powerCuts } = this.possible;
    const moves: Move[] = this.wish === 'soon' || (this.wish && agenda.timing !== 'beats') ? [TICK] : [];
    for (const due of agenda.open) moves.push({ kind: 'due', due });
    moves.push(...this.changes);
    if (pauses && !runtime.ending) moves.push(runtime.paused ? RESUME : PAUSE);
    if (cancels && !runtime.ending) moves.push(CANCEL);
    if (this.state.powerCuts < powerCuts) moves.push(POWER_CUT);
    return moves;
  }

  /** False if the times of what is due do not allow this move. */
  make(move: Move): boolean {
    const { kind, due, event } = move;
    const { machine, isUrgent } = this;
    const { agenda, keys, trace, runtime } = machine;
    const ticks = isTick(move);
    const ahead = agenda.state.dues;
    if (!agenda.advance(isUrgent, due ?? (ticks ? 'tick' : undefined))) return false;
    trace?.steps.push({
      due,
      isTick: ticks,
      ahead,
      isUrgent,
      wantsBeat: this.wish === 'beat',
      wasPaused: runtime.paused,
    });
    machine.hasCalled = false;
    keys.isWatching = true;
    if (kind === 'start') this.start();
    else if (ticks) this.tick();
    else if (event) this.carryOut(event);
    else due?.happen();
    if (due && !ticks && due.kind !== 'stop' && due.kind !== 'watch') this.state = { ...this.state, hasWaited: true };
    machine.recorder.lookAtKeys();
    keys.isWatching = false;
    keys.adoptNew();
    agenda.setPaused(runtime.paused);
    machine.deadlines.collect();
    this.followMonitors();
    return true;
  }

  private start(): void {
    const { machine } = this;
    this.state = { ...this.state, hasStarted: true };
    for (const [key, values] of Object.entries(this.possible.inputs)) {
      if (Object.hasOwn(this.given, key)) continue;
      const value = machine.pick(values);
      machine.runtime.blackboard.entry(key).write(startValueOf(value));
      if (machine.trace) machine.trace.inputs[key] = value;
    }
    this.awaitNextEvent(0);
  }

  private tick(): void {
    const { agenda, runtime, tick } = this.machine;
    const { spins, hasWaited } = this.state;
    const isAnew = hasWaited || this.wish === 'beat';
    this.state = { ...this.state, spins: Math.min(isAnew ? 1 : spins + 1, MOST_URGENT_TICKS), hasWaited: false };
    agenda.drop(DueId.tick);
    tick();
    if (this.wish !== 'soon' && runtime.stopping === 0) this.state = { ...this.state, spins: 0 };
    if (agenda.timing !== 'beats' || this.wish !== 'beat') return;
    const length = microsecondsOf(runtime.settings.beatMs);
    agenda.set({ id: DueId.tick, kind: 'beat', least: length, most: length, happen() {} });
  }

  private awaitNextEvent(sinceMs: number): void {
    const { calls, agenda, gaps, runtime } = this.machine;
    const event = calls.events[calls.state.events];
    if (!event) return;
    const length = microsecondsOf(event.at) - microsecondsOf(sinceMs);
    const happen = (): void => {
      if (event.ends?.length)
        gaps.add(runtime.root, 'has a scenario with "end" among its events, which only a rehearsal follows.');
      calls.state = { ...calls.state, events: calls.state.events + 1 };
      this.carryOut(event);
      this.awaitNextEvent(event.at);
    };
    // It comes before the ticks of its instant, as a deadline does.
    agenda.set({ id: DueId.event, kind: event.afterTicks ? 'event' : 'deadline', least: length, most: length, happen });
  }

  private carryOut({ set, do: command }: NonNullable<Move['event']>): void {
    const { runtime, recorder, trace } = this.machine;
    if (set ?? command) trace?.did({ set, do: command });
    if (set) recorder.add('set');
    for (const key in set) runtime.blackboard.set(key, freshCopy(set[key]) ?? undefined);
    recorder.lookAtKeys();
    if (command) recorder.add(command);
    if (command === 'cancel') runtime.end({ status: 'CANCELED' });
    else if (command === 'power-cut') this.cutPower();
    else if (command) runtime[command]();
    runtime.pacer.wake();
  }

  /** The mission goes on from its snapshot in the nodes that it had, once those are as they were built. */
  private cutPower(): void {
    const { runtime, nodes, keys, agenda, recorder } = this.machine;
    const { ticks, paused } = runtime;
    keys.isWatching = false;
    const snapshot = takeSnapshot(runtime, { pausedBy: [], plugins: [] });
    const unknowns = keys.cells.map(({ unknownFrom }) => unknownFrom);
    this.asBuilt.restore(keys.cells);
    for (const { id, kind } of agenda.state.dues) if (kind === 'call' || kind === 'stop') agenda.drop(id);
    recorder.isOn = false;
    const ending = restoreSnapshot(runtime, snapshot, () => {});
    for (const [index, cell] of keys.cells.entries()) cell.unknownFrom = unknowns[index];
    for (const { node } of nodes) node.shown = node.status;
    runtime.ticks = ticks + 1;
    recorder.isOn = keys.isWatching = true;
    this.state = { ...this.state, powerCuts: this.state.powerCuts + 1 };
    recorder.resumed(nodes);
    if (ending) runtime.end(ending);
    else if (paused) runtime.pause();
  }

  private followMonitors(): void {
    const { judge, agenda } = this.machine;
    const waits = judge.monitors.map(({ wait, breach }) => (breach === undefined ? wait : undefined));
    for (const [index, wait] of waits.entries()) {
      if (wait === this.state.waits[index]) continue;
      const id = DueId.watch(index);
      const length = microsecondsOf(wait?.ms ?? 0) + 1;
      if (wait)
        agenda.set({
          id,
          kind: 'watch',
          least: length,
          most: length,
          happen: () => judge.endWait(judge.monitors[index]),
        });
      else agenda.drop(id);
    }
    this.state = { ...this.state, waits };
  }
}

/** As a mission takes the first value of a key. */
function startValueOf(value: unknown): unknown {
  return typeof value === 'string' ? NumericText.orText(value) : freshCopy(value);
}
