/** What the server and its clients say to each other. */
import type { MissionStatus } from '../mission/result.js';
import type { TaskFeedback, TaskResult } from '../mission/task.js';
import type { InboxItem } from '../recovery/asking/inbox.js';
import type { Schedule, ScheduleRun } from '../scheduling/schedules/schedule.js';
import type { RunNode } from '../store/records.js';
import type { LogLevel } from '../tree/context.js';
import type { NodeKind, PortDirection } from '../tree/definition.js';
import type { Failure } from '../tree/failure.js';

export interface SiteInfo {
  readonly version: string;
  readonly real: boolean;
  /** Whether this caller may change anything. */
  readonly mayCommand: boolean;
  /** False under `run --watch`, which has one mission and no library, history or schedules. */
  readonly isHost: boolean;
  readonly executors: readonly string[];
  /** Only under `missiontree edit`, which has the editor alone: the name of the folder whose files it edits. */
  readonly folder?: string;
}

export interface MissionSummary {
  readonly id: string;
  readonly name: string;
  readonly executor: string;
  readonly status: MissionStatus | 'QUEUED' | 'INTERRUPTED';
  readonly elapsedMs: number;
  readonly reason?: string;
  /** An earlier process left it, and it waits for a resume, a cancel or a discard. */
  readonly isLeftOver?: boolean;
  readonly running: TaskFeedback['running'];
  /** The path of the node before which the debugger has stopped. */
  readonly stoppedBefore?: string;
  readonly plan?: { readonly done: number; readonly total: number };
}

export interface MissionDetail extends MissionSummary {
  readonly result?: TaskResult;
}

/** What is kept from all missions after an unknown outcome. */
export interface BlockedResource {
  readonly executor: string;
  readonly resource: string;
  /** The path of the action that had it. */
  readonly node: string;
  readonly missionId: string;
  readonly reason: string;
}

export interface MissionList {
  /** The running ones, the interrupted ones, the head of the queue, and those that ended last. */
  readonly missions: readonly MissionSummary[];
  readonly queued: number;
  readonly blocked: readonly BlockedResource[];
}

/** A node keeps showing how it ended until an ancestor starts anew. */
export const MARKS = { I: 'IDLE', R: 'RUNNING', S: 'SUCCESS', F: 'FAILURE', K: 'SKIPPED', H: 'HALTED' } as const;
export type Mark = keyof typeof MARKS;

/** Values, each as a short text. */
export type Shown = Readonly<Record<string, string>>;

export interface MissionState {
  /** That of the tree that the marks are for. */
  readonly shape: number;
  /** A letter of `MARKS` for each node. */
  readonly marks: string;
  readonly blackboard: Shown;
  readonly breakpoints: readonly number[];
  readonly forced: readonly { readonly uid: number; readonly status: string; readonly always: boolean }[];
  readonly stoppedBefore?: number;
  /** The names of nodes that have left the tree, and have their breakpoint or forced result again if they come back. */
  readonly awaited?: readonly string[];
  /** The node at fault, if the mission has failed. */
  readonly culprit?: number;
}

export interface NodeDetail {
  readonly description: string;
  readonly ports: readonly { name: string; direction: PortDirection; written?: string; value?: string }[];
  readonly progress?: Shown;
  readonly failure?: Omit<Failure, 'error'>;
  /** That of the subtree that it is in, unless that is the main tree. */
  readonly blackboard?: Shown;
}

export interface Bar {
  readonly row: string;
  readonly label: string;
  readonly startMs: number;
  endMs?: number;
  mark: Mark;
}

export interface Timeline {
  /** What ran before this, in an earlier process, is in the history. */
  readonly sinceMs: number;
  readonly bars: readonly Bar[];
  /** The latest PDDL plan. `row` is that of the step's bar, and the times are the planned ones. */
  readonly plan: readonly { action: string; row: string; mark: Mark; startMs?: number; endMs?: number }[];
}

export interface LogLine {
  readonly elapsedMs: number;
  readonly level: LogLevel;
  readonly message: string;
  readonly node?: string;
}

export interface Spot {
  readonly x: number;
  readonly y: number;
  readonly yaw?: number;
  readonly name?: string;
}

export interface FloorRobot {
  readonly name: string;
  readonly pose?: Spot;
  readonly battery?: number;
  readonly charging?: boolean;
}

export interface Course {
  readonly robot: string;
  readonly goals: readonly Spot[];
  readonly path: readonly (readonly [number, number])[];
}

/** Each layer is SVG path data in cells. */
export interface FloorPlan {
  readonly layers: readonly { kind: 'free' | 'wall' | 'keep-out'; origin: Spot; resolution: number; cells: string }[];
  readonly obstacles: readonly (Spot & { width: number; height: number; round: boolean })[];
  readonly locations: readonly Spot[];
  /** What is known of the floor lies within these. */
  readonly corners: readonly Spot[];
}

export interface WorldFacts {
  readonly facts: readonly string[];
  readonly fluents: Readonly<Record<string, number>>;
  readonly goal?: string;
}

export interface ScheduleList {
  readonly schedules: readonly (Schedule & { readonly version: string; readonly nextAt?: number })[];
  readonly runs: readonly ScheduleRun[];
  readonly clockIsSet: boolean;
}

/** What a viewer can follow. Each event has the whole of its topic, so one that is missed costs nothing. */
export interface Topics {
  missions: MissionList;
  library: { readonly missions: readonly { name: string; savedAt: number; file?: string }[] };
  schedules: ScheduleList;
  inbox: { readonly items: readonly InboxItem[] };
  blocked: { readonly resources: readonly BlockedResource[] };
  /** The host's date, to the second. */
  clock: { readonly sentAt: number };
  tree: { readonly shape: number; readonly nodes: readonly RunNode[] };
  state: MissionState;
  timeline: Timeline;
  log: { readonly lines: readonly LogLine[] };
  robots: { readonly robots: readonly FloorRobot[] };
  courses: { readonly courses: readonly Course[] };
  facts: WorldFacts;
}

export type TopicName = keyof Topics;

export interface CatalogEntry {
  readonly type: string;
  readonly kind: NodeKind;
  readonly description: string;
  readonly plugin?: string;
  readonly ports: readonly { name: string; direction: PortDirection; type: string; description?: string }[];
}

export function hasEnded({ status }: Pick<MissionSummary, 'status'>): boolean {
  return status === 'SUCCEEDED' || status === 'FAILED' || status === 'CANCELED' || status === 'INTERRUPTED';
}
