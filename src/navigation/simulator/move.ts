import type { Work } from '../../tree/slices.js';
import type { MoveProgress } from '../mobile-base.js';
import type { Floor } from './floor.js';

/** Something that the chassis does, a step at a time. However it ends, the base then brakes to rest. */
export interface Move {
  /** What it must work out to go on over this floor, if anything. That is done between steps, which do not wait for it. */
  prepare?(floor: Floor): Work<void> | undefined;
  /** Steers for one step and says whether it has got to its end. Throws if it cannot get there. */
  step(floor: Floor): boolean;
  /** Undefined while it has no route. */
  progress(): MoveProgress | undefined;
}
