import type { RunNode } from '../../store/records.js';
import { builtinNodes } from '../../tree/builtins.js';
import type { NodeType } from '../../tree/node-type.js';
import { pluginIndex } from '../assembly/plugin-index.js';

/** A leaf whose results came from the world, and so must be in a scenario. */
export interface RecordedLeaf {
  readonly node: RunNode;
  /** How a scenario names it. A leaf of a tree that was attached on the way goes by its type. */
  readonly selector: string;
  /** Whether it is a condition that may be asked at every beat. History has only the changes of its answer. */
  readonly isGuard: boolean;
}

/** The leaves of the planning and recovery plugins that reach the world. Their others keep the books, and must run. */
const WORLDLY = ['PerformAction', 'Confirm', 'Choose', 'AskText'];

/** A control that is not known may ask at every beat. */
function asksAgain({ type, kind, attributes }: RunNode, types: ReadonlyMap<string, NodeType>): boolean {
  const known = types.get(type);
  if (!known) return kind !== 'subtree';
  const inputs = Object.fromEntries(Object.entries(attributes).map(([name, text]) => [name, Number(text)]));
  return known.reactive || known.endless?.(inputs) === true;
}

/** By uid. `types` are the nodes that a rehearsal will have. */
export function recordedLeaves(
  nodes: readonly RunNode[],
  types: ReadonlyMap<string, NodeType>,
): Map<number, RecordedLeaf> {
  const { planning, recovery } = pluginIndex();
  const logic = new Set([...builtinNodes.map(({ type }) => type), ...planning.nodes, ...recovery.nodes]);
  for (const type of WORLDLY) logic.delete(type);
  const parents = new Set(nodes.map(({ parent }) => parent));
  const above = new Map<number | undefined, { isAskedAgain: boolean; isAttached: boolean }>();
  const leaves = new Map<number, RecordedLeaf>();
  for (const node of nodes) {
    const { uid, type, kind, name } = node;
    const { isAskedAgain = false, isAttached = false } = above.get(node.parent) ?? {};
    const isLeaf = kind === 'action' || kind === 'condition';
    above.set(uid, { isAskedAgain: isAskedAgain || asksAgain(node, types), isAttached: isAttached || isLeaf });
    if (!isLeaf || parents.has(uid) || logic.has(type) || types.get(type)?.attaches) continue;
    // In a name, a star would make a pattern.
    const selector = isAttached ? type : `${name.includes('*') ? type : name}::${uid}`;
    leaves.set(uid, { node, selector, isGuard: kind === 'condition' && isAskedAgain });
  }
  return leaves;
}

/** A scenario's durations are seconds. Microseconds are the finest that a log has. */
export const secondsOf = (ms: number): number => Math.round(ms * 1000) / 1e6;
