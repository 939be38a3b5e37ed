import type { TreeDefinition } from '../definition.js';
import type { NodeStatus, Status } from '../status.js';
import type { StoredValue } from './stored-value.js';

/** Raise it, and migrate older snapshots in upgrade.ts, when the layout here or the state of a built-in node changes. */
export const SNAPSHOT_FORMAT = 2;

/** Where a mission stands, as data that survives JSON. With its definition, `executor.restore` goes on from it. */
export interface MissionSnapshot {
  /** The version of this layout. A later release reads every earlier one. */
  readonly format: number;
  readonly id: string;
  readonly name?: string;
  /** Since the mission began, pauses included. */
  readonly elapsedMs: number;
  readonly paused: boolean;
  /** The owners of its pauses. A snapshot of format 1 has none. */
  readonly pausedBy?: readonly string[];
  /** What could not be stored and was left out, such as `the key "socket" holds an instance of Socket`. */
  readonly omitted: readonly string[];
  /** What plugins have saved, by their names. */
  readonly plugins?: Readonly<Record<string, unknown>>;
  /** The rest. Its layout belongs to the engine. */
  readonly state: unknown;
}

export interface SavedMission {
  readonly tree?: string;
  readonly repeat?: boolean;
  readonly urgent?: boolean;
  readonly activeMs: number;
  readonly lastUid: number;
  readonly frozen: boolean;
  readonly ending?: StoredValue;
  readonly cleanupFailures?: StoredValue;
  /** By uid. A node that is as it was built is left out. */
  readonly nodes: SavedNode[];
  /** The async actions whose bodies were under way, the halted ones too. */
  readonly inFlight: readonly SavedAttempt[];
  /** The polled actions that were halted and had not stopped yet. */
  readonly stopping?: readonly { readonly type: string; readonly path: string; readonly claimed: readonly string[] }[];
  /** Locks that were halted, and are held until the cleanups below them have ended. */
  readonly lingering: readonly { readonly uid: number; readonly resources: readonly string[] }[];
}

export interface SavedAttempt {
  readonly id: string;
  readonly type: string;
  readonly path: string;
  readonly inputs?: StoredValue;
  /** Unknown in a snapshot of format 1. */
  readonly claimed?: readonly string[];
}

/** A key with its value and its count of writes. */
export type SavedKey = readonly [key: string, value: StoredValue, version: number];

/** A tree that a node has attached, with the uid of its root. */
export interface SavedAttachment {
  readonly uid: number;
  readonly definition?: TreeDefinition;
  readonly tree?: string;
  readonly autoremap?: boolean;
  readonly keys: readonly string[];
}

export interface SavedNode {
  readonly uid: number;
  readonly type: string;
  readonly status: NodeStatus;
  readonly busy?: boolean;
  readonly outcome?: Status;
  readonly blame?: StoredValue;
  readonly state?: StoredValue;
  readonly activity?: StoredValue;
  /** If it is an async action under way: what the keys of its ports held at its start. */
  readonly given?: StoredValue;
  /** If it is the root of a tree: that tree's own keys. */
  readonly keys?: readonly SavedKey[];
  readonly attached?: readonly SavedAttachment[];
}

/** An async action that was under way when its process ended. What it began may still be going on. */
export interface LeftoverAction {
  /** The `id` of its context. */
  readonly id: string;
  readonly type: string;
  readonly path: string;
  readonly inputs: Readonly<Record<string, unknown>>;
}
