/** What the server and its clients say to each other. The schemas of api/answers/ describe it, and give it its types. */
import type { TaskResult } from '../mission/task.js';
import type { InboxItem } from '../recovery/asking/inbox-item.js';
import type { Schedule, ScheduleRun } from '../scheduling/schedules/schedule.js';
import type { nodeAnswer } from './api/answers/missions.js';
import type { catalogAnswer, floorAnswer, infoAnswer } from './api/answers/system.js';
import type { TOPIC_ANSWERS } from './api/answers/topics.js';

type Frozen<T> = T extends object ? { readonly [Key in keyof T]: Frozen<T[Key]> } : T;
type Answer<Schema extends { _output: unknown }> = Frozen<Schema['_output']>;
type Described = {
  readonly [Name in keyof typeof TOPIC_ANSWERS]: Answer<(typeof TOPIC_ANSWERS)[Name]>;
};

export interface ScheduleList extends Omit<Described['schedules'], 'schedules' | 'runs'> {
  readonly schedules: readonly (Schedule & { readonly version: string; readonly nextAt?: number })[];
  readonly runs: readonly ScheduleRun[];
}

/** What a viewer can follow. Each event has the whole of its topic, so one that is missed costs nothing. */
export interface Topics extends Omit<Described, 'schedules' | 'inbox'> {
  readonly schedules: ScheduleList;
  readonly inbox: { readonly items: readonly InboxItem[] };
}

export type TopicName = keyof Topics;
export type SiteInfo = Answer<typeof infoAnswer>;
export type NodeDetail = Answer<typeof nodeAnswer>;
export type CatalogEntry = Answer<typeof catalogAnswer>['nodes'][number];
export type FloorPlan = Answer<typeof floorAnswer>;
export type Spot = FloorPlan['corners'][number];
export type FloorRobot = Topics['robots']['robots'][number];
export type Course = Topics['courses']['courses'][number];
export type MissionList = Topics['missions'];
export type MissionSummary = MissionList['missions'][number];
export type MissionDetail = MissionSummary & { readonly result?: TaskResult };
export type BlockedResource = MissionList['blocked'][number];
export type MissionState = Topics['state'];
export type Timeline = Topics['timeline'];
export type Bar = Timeline['bars'][number];
export type LogLine = Topics['log']['lines'][number];

/** Values, each as a short text. */
export type Shown = MissionState['blackboard'];

/** A node keeps showing how it ended until an ancestor starts anew. */
export const MARKS = { I: 'IDLE', R: 'RUNNING', S: 'SUCCESS', F: 'FAILURE', K: 'SKIPPED', H: 'HALTED' } as const;
export type Mark = keyof typeof MARKS;

export function hasEnded({ status }: Pick<MissionSummary, 'status'>): boolean {
  return status === 'SUCCEEDED' || status === 'FAILED' || status === 'CANCELED' || status === 'INTERRUPTED';
}
