import type { TreeNode } from '../../tree/node.js';
import type { Ending, PlannedCall } from './planned-call.js';
import type { Profile } from './profiles.js';

/** One node in one rehearsal. */
export class TrackedNode {
  wasTicked = false;
  /** How often it has been started. */
  starts = 0;
  /** Whether the timeline has a `start` of it and no end yet. */
  isUnderWay = false;
  /** Whether the expectations have heard of a start of it and of no end yet. */
  hasStarted = false;
  /** Whether its last run ended within the tick that began it. */
  endedAtOnce = false;
  /** Whether its present run is the body of an async action, which reports its own steps. */
  isAsync = false;
  /** Whether its present run will not end by itself. */
  hangs = false;
  timesHung = 0;
  /** Whether it has been told to stop, and has not yet. */
  isStopping = false;
  /** How its latest call was to go, if the scenario decides that. */
  plan: PlannedCall | undefined = undefined;
  /** Ends the run of its stand-in now, if one is under way. One that was halted has then stopped. */
  end: ((how: Ending) => void) | undefined = undefined;
  /** Its last result, and when that was: in which tick, and after how many deeds of the mission. */
  lastResult: string | undefined = undefined;
  lastTick = -1;
  lastDeeds = -1;

  constructor(
    /** A resume after a power cut builds it anew. */
    public node: TreeNode,
    readonly profile: Profile,
  ) {}
}
