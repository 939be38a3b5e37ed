import type { NodeType } from '../node-type.js';

/** The nodes that give versions 2 and 3 their own meaning. */
export const legacyNodes: readonly NodeType[] = [];
