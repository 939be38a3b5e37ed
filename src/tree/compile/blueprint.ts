import type { Sharing } from '../blackboard.js';
import type { NodeDefinition } from '../definition.js';
import type { ScriptAttribute } from '../guards.js';
import type { EngineNodeType } from '../node-type.js';
import type { Port } from '../ports/port.js';
import type { ScriptSyntax } from '../script/syntax.js';

/** A node of a definition, checked against its type and with all its text parsed. Missions share it. */
export interface Blueprint {
  readonly definition: NodeDefinition;
  readonly type: EngineNodeType;
  /** One for each port of the type, in the type's order. */
  readonly ports: readonly PortSource[];
  readonly scripts: Readonly<Partial<Record<ScriptAttribute, ScriptSyntax>>> | undefined;
  /** The one child of a subtree call is the root of the tree that it calls. */
  readonly call: SubtreeCall | undefined;
  readonly children: readonly Blueprint[];
  /** How many nodes it makes, and how deep they go, with subtrees expanded. */
  readonly size: number;
  readonly depth: number;
}

/** What a port is tied to: a key, a literal, or neither. */
export interface PortSource {
  readonly name: string;
  readonly port: Port;
  readonly key?: string;
  readonly literal?: { readonly text: string; readonly value: unknown };
}

export interface SubtreeCall {
  readonly tree: string;
  /** The caller's key for each inner key. */
  readonly remapping: ReadonlyMap<string, string>;
  readonly literals: ReadonlyMap<string, string>;
  readonly sharing: Sharing;
}
