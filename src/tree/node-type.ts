import type { Test } from './answer.js';
import type { NodeKind } from './definition.js';
import type { TreeNode } from './node.js';
import { type OutputWriter, outputWriter } from './ports/output-writer.js';
import type { Ports } from './ports/port.js';
import type { Status } from './status.js';

type KeysUsed = (attributes: Readonly<Record<string, string | undefined>>) => {
  readonly reads?: readonly string[];
  readonly writes?: readonly string[];
};

type Refusal = (
  attributes: Readonly<Record<string, string | undefined>>,
) => { code: string; message: string } | undefined;

/**
 * How a node runs its children.
 * - `sequence`, `fallback`: in order, for as long as they succeed, or fail.
 * - `branch`: its first child is a question, and the answer picks one of the others.
 * - `choice`: its inputs pick one.
 * - `wrapper`: its one child, at most once, and it hands on that one's status.
 * - `loop`: its one child, again after each SUCCESS, and it fails when that does.
 * - `retry`: its first child, again after a FAILURE. Any others are remedies.
 * - `once`: each at most once, in some other way.
 */
export type Flow = 'sequence' | 'fallback' | 'branch' | 'choice' | 'wrapper' | 'loop' | 'retry' | 'once';

/** A type of node, as `action`, `condition` and their kin make it. */
export interface NodeType<P extends Ports = Ports> {
  /** Its tag in XML. */
  readonly type: string;
  readonly kind: NodeKind;
  readonly description: string;
  readonly ports: P;
  /** Optional ports of which a node must be given at least one. */
  readonly needsOneOf?: readonly string[];
  /** The keys that a node with these attributes reads and writes through `blackboard`. */
  readonly keysUsed?: KeysUsed;
  /** Why a node with these attributes could never do its work, if that is known before the mission starts. */
  readonly refusal?: Refusal;
  /** How many children it takes. */
  readonly children: { readonly min: number; readonly max: number };
  /**
   * When it ends: `instant` within its first tick; `async` never within it; `polled` when its own code says so;
   * `children` when its children do.
   */
  readonly timing: 'instant' | 'async' | 'polled' | 'children';
  readonly flow?: Flow;
  /** Whether it defines `resumeAt`, and so can be told at which child its next run goes on. */
  readonly resumable: boolean;
  /** Whether it goes round without a limit, given these inputs. */
  readonly endless?: (inputs: Readonly<Record<string, unknown>>) => boolean;
  /** Whether it looks again at every beat while a child runs. */
  readonly reactive: boolean;
  /** Whether it goes on to its later children while an earlier one is RUNNING. */
  readonly parallel: boolean;
  /** The resources that a node with these inputs holds while it works. */
  readonly claims?: (inputs: Readonly<Record<string, unknown>>) => readonly string[];
  /** Whether it waits for what another holds, or fails. */
  readonly waitsForClaims: boolean;
  /** How long it may take to stop, if not the executor's grace period. */
  readonly graceMs?: number;
  /** Whether it is a leaf in XML that attaches what it runs. */
  readonly attaches: boolean;
  /** The fields of its state that hold a moment on `now`. */
  readonly deadlines?: readonly string[];
  /** Whether a pause stops it and a resume starts it again. */
  readonly repeatable: boolean;
  /** Whether it leaves the world outside the mission as it is, so that a journal need not know of it. */
  readonly pure: boolean;
}

/** How the engine runs a type of node. */
export interface Behavior {
  tick(node: TreeNode): Status;
  /** A condition's question, so that the node can ask it without going through `tick`. */
  readonly test?: Test;
  /** Called on a RUNNING node, before the children that it leaves running are halted. */
  halt?(node: TreeNode): void;
  /** Called on a RUNNING node, in place of a tick, while the mission is paused. */
  whilePaused?(node: TreeNode): void;
  /**
   * Called on a RUNNING node that has come back from a snapshot, with what its activity had saved and, for an async
   * action, what the keys of its ports held at its start.
   */
  restore?(node: TreeNode, saved: unknown, given: Readonly<Record<string, unknown>>): void;
  /** Called on a node that is not RUNNING, to say where its next run begins. */
  resumeAt?(node: TreeNode, index: number | undefined): void;
  /** Makes what a node remembers for the length of a mission. */
  readonly state?: () => unknown;
  /** Whether its last child is a cleanup. Its `halt` must then halt the others itself. */
  readonly cleansUp?: boolean;
}

export interface EngineNodeType extends NodeType {
  readonly behavior: Behavior;
  readonly Outputs: OutputWriter;
}

/** What every definition of a node may say. */
export interface NodeSpec<P extends Ports, State> {
  /** What it does, for the node reference and for editors. */
  readonly description?: string;
  readonly ports?: P;
  /** Optional ports of which a node must be given at least one, such as two ways to state a goal. */
  readonly needsOneOf?: readonly (keyof NoInfer<P> & string)[];
  /** Tells the checker of the keys that it uses through `blackboard`, by its attributes as they are written. */
  readonly keysUsed?: KeysUsed;
  /** Has the checker and `start` refuse a node that could never do its work, by its attributes as they are written. */
  readonly refusal?: Refusal;
  /** The fields of its state that hold a moment on `now`, so that a proof can tell which states are the same. */
  readonly deadlines?: readonly string[];
  /** Makes the node's first state. */
  readonly state?: () => State;
}

/** What a factory says of its type. The rest comes from the definition. */
type Traits = Pick<NodeType, 'kind' | 'timing'> & Partial<Omit<NodeType, 'type' | keyof NodeSpec<Ports, unknown>>>;

const NAME = /^[\p{L}_][\p{L}\p{N}_.:-]*$/u;

export function defineNode<P extends Ports>(
  type: string,
  spec: NodeSpec<P, unknown>,
  traits: Traits,
  behavior: Behavior,
): NodeType<P> {
  const { description = '' } = spec;
  const ports = spec.ports ?? ({} as P);
  if (!NAME.test(type)) throw new TypeError(`"${type}" cannot be a tag in XML. Give the node a name such as OpenDoor.`);
  for (const [name, port] of Object.entries(ports)) {
    if (!NAME.test(name) || name.startsWith('_') || name === 'ID') {
      throw new TypeError(`${type} cannot have a port "${name}". Begin its name with a letter; "ID" is taken.`);
    }
    if (!port?.direction) throw new TypeError(`The port "${name}" of ${type} must be made like input.number().`);
  }
  const nodeType: EngineNodeType & NodeType<P> = {
    type,
    description: description.replace(/\s+/g, ' '),
    ports,
    needsOneOf: spec.needsOneOf,
    keysUsed: spec.keysUsed,
    refusal: spec.refusal,
    kind: traits.kind,
    timing: traits.timing,
    children: traits.children ?? { min: 0, max: 0 },
    flow: traits.flow,
    resumable: traits.resumable ?? false,
    endless: traits.endless,
    reactive: traits.reactive ?? false,
    parallel: traits.parallel ?? false,
    claims: traits.claims,
    waitsForClaims: traits.waitsForClaims ?? true,
    graceMs: traits.graceMs,
    attaches: traits.attaches ?? false,
    deadlines: spec.deadlines,
    repeatable: traits.repeatable ?? false,
    pure: traits.pure ?? true,
    behavior,
    Outputs: outputWriter(ports),
  };
  return nodeType;
}

/** Whether `action` or one of its kin has made it. */
export function isNodeType(value: unknown): value is NodeType {
  return typeof value === 'object' && value !== null && 'behavior' in value && 'Outputs' in value;
}

/** JavaScript has no compiler to say that a body is missing or misspelt, and at a tick that would be a mere FAILURE. */
export function requireBody<Spec extends object>(type: string, spec: Spec, name: keyof Spec & string): void {
  if (typeof spec?.[name] !== 'function') throw new TypeError(`The node ${type} needs a function "${name}".`);
}
