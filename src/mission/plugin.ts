import type { TreeDefinition } from '../tree/definition.js';
import type { NodeType } from '../tree/node-type.js';
import type { LeftoverAction } from '../tree/snapshot/snapshot.js';

/** What a plugin or an executor's owner adds to the language of missions. */
export interface Vocabulary {
  readonly nodes?: readonly NodeType[];
  /** Names for numbers, for scripts, number ports and `Switch`. */
  readonly enums?: Readonly<Record<string, number>>;
  /** Definitions whose trees every mission can call as subtrees, or be started with by ID. */
  readonly trees?: readonly TreeDefinition[];
}

/** The members of a `Plugin`. `Owner` is what loads it. */
export interface PluginOf<Owner> extends Vocabulary {
  readonly name: string;
  /** Tells the checker the keys that a tree is given when the plugin runs it. Undefined for a tree that it does not run. */
  keysGivenTo?(tree: string): readonly string[] | undefined;
  /** Called once, after the plugins before it. If it throws, it must have undone its own part. */
  setup?(executor: Owner): void | Promise<void>;
  /** Called before a mission starts, with the ID of its tree if one was named. Gives the definition that is to run. */
  adapt?(definition: TreeDefinition, tree: string | undefined): TreeDefinition;
  /**
   * Called before a mission from a process that died goes on, with the actions that were under way. Stop what they
   * began elsewhere, such as goals on a server. Reject if something may still be moving. A plugin that has this method
   * answers for its own nodes: what other actions had claimed is kept for their mission.
   */
  cancelLeftovers?(actions: readonly LeftoverAction[]): Promise<void>;
  /** What snapshots are to keep of the plugin's own state, as data that survives JSON. Undefined keeps nothing. */
  save?(): unknown;
  /** Called with what `save` gave, before a mission goes on from that snapshot. */
  restore?(saved: unknown): void;
  /** Called once if `setup` succeeded: when all missions have ended, and before the plugins before it. */
  teardown?(): void | Promise<void>;
}
