import type { NodeType } from '../node-type.js';
import { blackboardChecks } from './blackboard-check.js';
import { ParallelNode } from './parallel-node.js';
import { ParallelV3 } from './parallel-v3.js';
import { FallbackV2, SequenceV2 } from './restarting.js';

/** The nodes that give versions 2 and 3 their own meaning. */
export const legacyNodes: readonly NodeType[] = [SequenceV2, FallbackV2, ParallelNode, ParallelV3, ...blackboardChecks];
