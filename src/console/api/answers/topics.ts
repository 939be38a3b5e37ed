// What the stream of events says.
import { z } from 'zod';
import { inboxItem } from './inbox.js';
import { libraryEntry } from './library.js';
import { block, marks, summary, tree } from './missions.js';
import { date, mark, texts } from './parts.js';
import { scheduleAnswer, scheduleRunsAnswer } from './schedules.js';
import { robots, spot } from './system.js';

const span = { row: z.string(), mark, startMs: z.number(), endMs: z.number().optional() };

/** The data of each topic's events. */
export const TOPIC_ANSWERS = {
  missions: z.object({ missions: z.array(summary), queued: z.int(), blocked: z.array(block) }),
  library: z.object({ missions: z.array(libraryEntry) }),
  schedules: scheduleRunsAnswer.extend({ schedules: z.array(scheduleAnswer), clockIsSet: z.boolean() }),
  inbox: z.object({ items: z.array(inboxItem) }),
  blocked: z.object({ resources: z.array(block) }),
  clock: z.object({ sentAt: date }),
  tree,
  state: marks.extend({ blackboard: texts }),
  timeline: z.object({
    sinceMs: z.number().describe('What ran before this, in an earlier process, is in the history.'),
    bars: z.array(z.object({ ...span, label: z.string() })),
    plan: z.array(z.object({ ...span, action: z.string() }).partial({ startMs: true })),
  }),
  log: z.object({
    lines: z.array(
      z.object({
        elapsedMs: z.number(),
        level: z.enum(['debug', 'info', 'warning', 'error']),
        message: z.string(),
        node: z.string().optional(),
      }),
    ),
  }),
  robots: z.object({ robots }),
  courses: z.object({
    courses: z.array(
      z.object({ robot: z.string(), goals: z.array(spot), path: z.array(z.tuple([z.number(), z.number()])) }),
    ),
  }),
  facts: z.object({
    facts: z.array(z.string()),
    fluents: z.record(z.string(), z.number()),
    goal: z.string().optional(),
  }),
};
