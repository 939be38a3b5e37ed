import type { Status } from '../../../tree/status.js';
import { TrackedNode } from '../../run/tracked-node.js';
import type { CallWay } from './calls.js';
import type { OpenRun } from './open-behavior.js';

/** One node in a search. */
export class SearchedNode extends TrackedNode {
  /** How its latest call goes, if it is stood in for. */
  way: CallWay | undefined = undefined;
  /** The run of its stand-in, from when that begins until it has ended or stopped. */
  run: OpenRun | undefined = undefined;
  /** The last tick in which it asked to be woken at a deadline. */
  wokenIn = -1;

  /** Whether its own code runs, unless the scenario says otherwise of a call. */
  runsCode = true;
  /** Whether it sets its deadlines anew when it starts, as built-in nodes do. Others may keep one through a halt. */
  startsAfresh = false;
  /** Why its code, or the guess that stands for that, cannot be searched. */
  whyUnknown: string | undefined = undefined;
  /** Whether code runs here that is not the engine's, and so may look at anything. */
  isCustom = false;

  /** Whether it is a Sequence or a Fallback, and whether its parent is. Most of a large tree is, so they have quick paths. */
  isInOrder = false;
  isInOrderChild = false;
  readonly isSubject = this.profile.isSubject;
  /** Whether what its children have returned earlier in a tick may decide anything that its state does not. */
  hasLocals: boolean | undefined = undefined;
  /** While it is being ticked: the pacer's count of wishes before that, and what its children have returned. */
  waitsBefore = 0;
  readonly heard: (number | Status)[] = [];

  get runsCodeNow(): boolean {
    return this.way ? this.way.pace === 'real' : this.runsCode;
  }

  /** Adds what the search and the recorder have noted of it to a list. */
  save(notes: unknown[]): void {
    notes.push(this.way, this.wokenIn, this.isUnderWay, this.isAsync, this.isStopping, this.hasStarted);
    notes.push(this.endedAtOnce, this.lastResult, this.lastTick, this.lastDeeds);
  }

  /** Takes that back, from this index on. Gives the index after it. */
  load(notes: readonly unknown[], from: number): number {
    let i = from;
    this.way = notes[i++] as CallWay | undefined;
    this.wokenIn = notes[i++] as number;
    this.isUnderWay = notes[i++] as boolean;
    this.isAsync = notes[i++] as boolean;
    this.isStopping = notes[i++] as boolean;
    this.hasStarted = notes[i++] as boolean;
    this.endedAtOnce = notes[i++] as boolean;
    this.lastResult = notes[i++] as string | undefined;
    this.lastTick = notes[i++] as number;
    this.lastDeeds = notes[i++] as number;
    return i;
  }
}
