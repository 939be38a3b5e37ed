import type { Monitor } from '../../expectations/monitor.js';
import type { Timing } from './agenda.js';
import type { Chooser } from './bench.js';
import { Digest } from './digest.js';
import { Identity } from './identity.js';
import { Image } from './image.js';
import { type Blueprints, Machine } from './machine.js';
import { Trace } from './trace.js';
import { type Move, World } from './world.js';

/** A state that can be gone back to. */
export interface Bookmark {
  /** Roughly, in bytes. */
  readonly size: number;
  restore(): void;
}

/** The states of one mission, as a search walks them. A path through them is a list of choices. */
export class StateSpace {
  readonly machine: Machine;
  readonly world: World;
  private readonly beginning: Bookmark;
  /** The monitors whose expectations are settled, so that states need not be told apart by them. */
  readonly settled = new Set<Monitor>();
  private readonly identity: Identity;
  private mute: readonly Monitor[] = [];

  constructor(blueprints: Blueprints, timing: Timing) {
    const { scenario, options } = blueprints.setup;
    this.machine = new Machine(blueprints, timing);
    this.world = new World(this.machine, scenario.possibilities, options.blackboard ?? {});
    this.identity = new Identity(this.machine);
    this.beginning = this.bookmark();
  }

  /** Begins a search in which these expectations are settled already. */
  settle(isSettled: (index: number) => boolean): void {
    this.settled.clear();
    for (const [index, monitor] of this.machine.judge.monitors.entries())
      if (isSettled(index)) this.settled.add(monitor);
    this.mute = [...this.settled];
  }

  /** Makes one step. Undefined if the move that was chosen cannot come next. */
  step(chooser: Chooser): Move | undefined {
    const { moves } = this.world;
    this.machine.chooser = chooser;
    const move = moves[chooser.choose(Math.max(moves.length, 1))];
    return move && this.world.make(move) ? move : undefined;
  }

  /** Goes from the beginning along a path. */
  follow(choices: readonly number[]): void {
    let next = 0;
    const chooser = { choose: () => choices[next++] ?? 0 };
    this.beginning.restore();
    for (const monitor of this.mute) monitor.breach = '';
    while (next < choices.length) this.step(chooser);
  }

  /** Whether a script or a control reads a value on this path that was made up for a stand-in. */
  readsUnknown(choices: readonly number[]): boolean {
    const before = this.machine.keys.unknownReads;
    this.follow(choices);
    return this.machine.keys.unknownReads > before;
  }

  traceOf(choices: readonly number[]): Trace {
    const trace = new Trace();
    this.machine.trace = trace;
    this.follow(choices);
    this.machine.trace = undefined;
    return trace;
  }

  /** The same for two states only if all that can follow them is the same. */
  fingerprint(isInTick: boolean): string {
    const { machine, world, identity } = this;
    const { agenda, calls, judge, stack, runtime } = machine;
    const { hasStarted, powerCuts, spins, hasWaited, waits } = world.state;
    const digest = new Digest();
    identity.ofRuntime(digest, isInTick);
    agenda.identify(digest);
    calls.identify(digest);
    digest.text(world.wish ?? '');
    digest.word(2 * powerCuts + Number(hasStarted));
    if (agenda.timing !== 'none') digest.word(2 * spins + Number(hasWaited));
    for (const [index, monitor] of judge.monitors.entries()) {
      if (this.settled.has(monitor)) continue;
      const { breach, wait, state } = monitor;
      digest.word(breach !== undefined ? 1 : !wait ? 2 : wait === waits[index] ? 3 : 4);
      if (breach === undefined) identity.of(state);
    }
    digest.flag(isInTick);
    if (isInTick) {
      digest.flag(runtime.pacer.waits > 0);
      stack.identify(digest);
    }
    return digest.toString();
  }

  bookmark(): Bookmark {
    const { machine, world } = this;
    const { nodes, keys, agenda, calls, judge, recorder } = machine;
    const image = new Image(nodes, keys.cells);
    const [dues, turns, outside, { deeds }] = [agenda.state, calls.state, world.state, recorder];
    const monitors = judge.monitors.map((monitor) => ({ ...monitor }));
    const notes: unknown[] = [];
    for (const it of nodes) it.save(notes);
    return {
      size: image.size + 8 * notes.length,
      restore() {
        image.restore(keys.cells);
        [agenda.state, calls.state, world.state, recorder.deeds] = [dues, turns, outside, deeds];
        for (const [index, monitor] of judge.monitors.entries()) Object.assign(monitor, monitors[index]);
        let next = 0;
        for (const it of nodes) next = it.load(notes, next);
      },
    };
  }
}
