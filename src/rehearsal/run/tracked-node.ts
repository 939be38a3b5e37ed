import type { TreeNode } from '../../tree/node.js';
import type { Profile } from './profiles.js';

/** One node in one rehearsal. */
export class TrackedNode {
  wasTicked = false;
  /** How often it has been started. */
  starts = 0;
  /** Whether the timeline has a `start` of it and no end yet. */
  isUnderWay = false;
  /** Whether its present run is the body of an async action, which reports its own steps. */
  isAsync = false;
  /** Whether its present run will not end by itself. */
  hangs = false;
  timesHung = 0;
  /** Its last result, and when that was: in which tick, and after how many deeds of the mission. */
  lastResult: string | undefined = undefined;
  lastTick = -1;
  lastDeeds = -1;

  constructor(
    readonly node: TreeNode,
    readonly profile: Profile,
  ) {}
}
