import type { NodeInfo } from '../tree/context.js';
import type { NodeType } from '../tree/node-type.js';

/** How to run one mission. */
export interface StartOptions {
  /** The ID of the tree to run. By default the main tree. */
  readonly tree?: string;
  /** The first values of the main tree's keys. Text is converted by the port that reads it. */
  readonly blackboard?: Readonly<Record<string, unknown>>;
  /** Starts the root again, at the next beat and on the same nodes, each time it ends. */
  readonly repeat?: boolean;
  /** An urgent mission fails, and does not wait, when it needs what a paused or an interrupted mission keeps. */
  readonly urgent?: boolean;
  /** What history and viewers call it. By default the ID of its tree. */
  readonly name?: string;
  /** A UUID by default. */
  readonly id?: string;
  /** Runs another type in the place of a node, as rehearsals do. It reads and writes the original's ports. */
  readonly substitute?: (node: NodeInfo, type: NodeType) => NodeType | undefined;
}
