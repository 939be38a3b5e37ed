import type { Executor } from '../../mission/executor.js';
import type { Planning } from '../../planning/plugin.js';
import { scheduleVersion } from '../../scheduling/schedules/declared-schedules.js';
import type { Schedule } from '../../scheduling/schedules/schedule.js';
import type { ScheduleList, TopicName, Topics } from '../protocol.js';
import type { Site } from '../site.js';
import type { Board } from './board.js';
import { coursesOf, robotsOf } from './floor.js';
import type { MissionWatch } from './mission-watch.js';

export interface Sources {
  readonly site: Site;
  readonly board: Board;
}

/** What a viewer's topics are about. Without a mission, the floor and the facts are the default executor's. */
export interface Subject extends Sources {
  readonly watch: MissionWatch | undefined;
  readonly executor: Executor | undefined;
}

interface Topic<Value> {
  /** Whether it is the same for every subject. */
  readonly isGeneral?: boolean;
  /** Whether it holds users' own values, which plain JSON may not take. */
  readonly hasAnyValues?: boolean;
  /** While this stays the same, so does the value. Without it, the value is read for every frame. */
  version?(subject: Subject): unknown;
  read(subject: Subject): Value | undefined;
}

const MOST_FACTS = 2000;
const MOST_SCHEDULE_RUNS = 30;

const eachSecond = (): number => Math.floor(performance.now() / 1000);

function factsOf({ executor }: Subject): Topics['facts'] | undefined {
  const planning = executor?.plugins.find(({ name }) => name === 'planning') as Partial<Planning> | undefined;
  const { facts, fluents = {}, goal } = planning?.knowledge?.read() ?? {};
  return facts && { facts: facts.toSorted().slice(0, MOST_FACTS), fluents, goal };
}

export function withNextRun({ scheduler }: Site, schedule: Schedule): ScheduleList['schedules'][number] {
  return { ...schedule, version: scheduleVersion(schedule), nextAt: scheduler.next(schedule.id)?.dueAt };
}

export function schedulesOf(site: Site): ScheduleList {
  const { scheduler } = site;
  const schedules = scheduler.list().map((schedule) => withNextRun(site, schedule));
  return { schedules, runs: scheduler.runs().slice(0, MOST_SCHEDULE_RUNS), clockIsSet: scheduler.clockIsSet };
}

export function libraryOf({ host: { store } }: Site): Topics['library'] {
  return {
    missions: store.library
      .list()
      .map((entry) => ({ ...entry, file: store.library.declarations.get(entry.name)?.file })),
  };
}

export function inboxOf({ inboxes }: Site): Topics['inbox'] {
  return { items: inboxes.flatMap((inbox) => inbox.list()) };
}

export const TOPICS: { readonly [Name in TopicName]: Topic<Topics[Name]> } = {
  missions: { isGeneral: true, hasAnyValues: true, read: ({ board }) => board.list() },
  library: {
    isGeneral: true,
    version: eachSecond,
    read: ({ site }) => (site.isHost ? libraryOf(site) : undefined),
  },
  schedules: {
    isGeneral: true,
    version: eachSecond,
    read: ({ site }) => (site.isHost ? schedulesOf(site) : undefined),
  },
  inbox: { isGeneral: true, hasAnyValues: true, read: ({ site }) => inboxOf(site) },
  blocked: { isGeneral: true, read: ({ site }) => ({ resources: site.blocked }) },
  clock: { isGeneral: true, version: eachSecond, read: ({ site }) => ({ sentAt: site.clock.date() }) },
  tree: { version: ({ watch }) => watch?.shape, read: ({ watch }) => watch?.tree() },
  state: { read: ({ watch }) => watch?.state() },
  timeline: { version: ({ watch }) => watch?.timeline.version, read: ({ watch }) => watch?.timeline.read() },
  log: { version: ({ watch }) => watch?.logged, read: ({ watch }) => watch && { lines: watch.log } },
  robots: { read: ({ executor }) => executor && { robots: robotsOf(executor) } },
  courses: { read: ({ executor }) => executor && { courses: coursesOf(executor) } },
  facts: { hasAnyValues: true, version: eachSecond, read: factsOf },
};

export const TOPIC_NAMES = Object.keys(TOPICS) as TopicName[];

export function subjectOf({ site, board }: Sources, mission = ''): Subject {
  const name = board.executorOf(mission);
  const { executor } = site.executors.find((each) => name === undefined || each.name === name) ?? {};
  return { site, board, executor, watch: board.watchOf(mission) };
}
