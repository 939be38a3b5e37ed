import { Fallback } from '../tree/controls/fallback.js';
import { Sequence } from '../tree/controls/sequence.js';
import { SubTree } from '../tree/decorators/sub-tree.js';
import { type Behavior, defineNode, type EngineNodeType, type NodeType } from '../tree/node-type.js';

type Shape = Pick<NodeType, 'type' | 'kind' | 'ports' | 'children'> &
  Partial<Pick<NodeType, 'timing' | 'repeatable' | 'claims' | 'waitsForClaims' | 'graceMs'>>;

/** Whether the name of a control says that it tries its children until one succeeds. */
export function soundsLikeFallback(type: string): boolean {
  return /Fallback|Selector/.test(type);
}

function behaviorOf({ type, kind, children }: Shape): Behavior {
  if (children.max === 0) return { tick: () => 'SUCCESS' };
  if (kind === 'decorator') return (SubTree as EngineNodeType).behavior;
  return ((soundsLikeFallback(type) ? Fallback : Sequence) as EngineNodeType).behavior;
}

/**
 * A type with these ports and none of the code. A decorator hands on its child's status, and a control is a Sequence or
 * a Fallback. What a leaf does is settled for each node, by the scenario.
 */
export function standInFor(shape: Shape): NodeType {
  const { type, kind, ports, children, repeatable, claims, waitsForClaims, graceMs } = shape;
  const timing = children.max > 0 ? 'children' : (shape.timing ?? (kind === 'condition' ? 'instant' : 'async'));
  const flow = kind !== 'control' ? undefined : soundsLikeFallback(type) ? 'fallback' : 'sequence';
  // A long form such as <Action ID="Open door"> allows names that no definition may have.
  return {
    ...defineNode(
      'StandIn',
      { ports },
      { kind, timing, children, repeatable, flow, claims, waitsForClaims, graceMs },
      behaviorOf(shape),
    ),
    type,
  };
}
