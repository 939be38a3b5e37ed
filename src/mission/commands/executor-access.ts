import type { Diagnostic } from '../../text/diagnostic.js';
import type { Clock } from '../../tree/clock.js';
import type { LogLevel } from '../../tree/context.js';
import type { TreeDefinition } from '../../tree/definition.js';
import type { Soon } from '../../tree/later.js';
import type { NodeType } from '../../tree/node-type.js';
import type { ClaimTable } from '../../tree/runtime/claims.js';
import type { Work } from '../../tree/slices.js';
import type { MissionSnapshot } from '../../tree/snapshot/snapshot.js';
import type { MissionFiles } from '../../xml/mission-files.js';
import type { CommandSettings, Journal } from '../journal.js';
import type { Mission } from '../mission.js';
import type { SentMission } from './confinement.js';

/** A second command waits its turn, is FAILED at once, or cancels the others and runs when they have stopped. */
export type WhenBusy = 'queue' | 'refuse' | 'preempt';

/** @internal Where an executor's long texts are read and checked, so that its own thread goes on ticking. */
export interface SideThread {
  /** As `readSentMission` does. */
  read(sent: SentMission): Promise<TreeDefinition>;
  /** As `checkCommand` does. */
  check(xml: string | undefined, tree: string | undefined): Promise<Diagnostic[]>;
}

/** How an executor takes commands. */
export interface QueueOptions {
  /** What becomes of a command while the executor is busy. It is queued by default. */
  readonly whenBusy?: WhenBusy;
  /** How many commands run at once. 1 by default; raise it for an executor with several robots. */
  readonly concurrency?: number;
  /** Finds the mission that a command without a plan names. Its `tree` is looked up here first. */
  readonly library?: (name: string) => TreeDefinition | undefined;
  /** The names that `library` knows, for suggestions and to tell which files its missions can open. */
  readonly libraryNames?: () => readonly string[];
  /** Where a mission that comes as text may include from, and where a command may name files. By default nowhere. */
  readonly files?: MissionFiles;
  /** Keeps missions and commands through a power cut. None by default. */
  readonly journal?: Journal;
  /** @internal */
  readonly aside?: SideThread;
}

/** What the command service needs of its executor. */
export interface ExecutorAccess {
  readonly clock: Clock;
  readonly claims: ClaimTable;
  nodes(): NodeType[];
  trees(): TreeDefinition[];
  missions(): Mission[];
  mission(id: string): Mission | undefined;
  log(level: LogLevel, message: string): void;
  /** Throws what `start` would, and starts nothing. */
  prepare(definition: TreeDefinition | undefined, tree: string | undefined): TreeDefinition;
  /** Begins the work of `prepare`, and gives a `Later` if much of it is left. */
  beginCompiling(definition: TreeDefinition | undefined, tree: string | undefined): Soon<unknown>;
  build(definition: TreeDefinition, command: CommandSettings): Work<Mission>;
  start(built: Mission): Mission;
  /** Has the plugins stop what a snapshot's actions began elsewhere. */
  stopLeftovers(snapshot: MissionSnapshot): Promise<void>;
  /** Whether the plugin of this type of node does so. */
  stopsLeftoversOf(type: string): boolean;
  /** Goes on from a snapshot that has no leftovers. The first tick comes after this call. */
  restore(definition: TreeDefinition, snapshot: MissionSnapshot): Mission;
}
