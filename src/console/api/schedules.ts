import { z } from 'zod';
import { scheduleVersion } from '../../scheduling/schedules/declared-schedules.js';
import { nextRuns } from '../../scheduling/schedules/next-runs.js';
import type { Schedule, ScheduleSettings } from '../../scheduling/schedules/schedule.js';
import { settingsSchema } from '../../scheduling/schedules/schedule-schema.js';
import type { Scheduler } from '../../scheduling/schedules/scheduler.js';
import { schedulesOf, withNextRun } from '../live/topics.js';
import type { Site } from '../site.js';
import { scheduleAnswer, scheduleRunsAnswer } from './answers/schedules.js';
import { TOPIC_ANSWERS } from './answers/topics.js';
import { type Call, jsonResponse, route } from './route.js';
import { assertFresh, versioned } from './versions.js';

/** The scheduler checks settings itself. */
const settings = z.looseObject({}) as unknown as z.ZodType<ScheduleSettings>;
const exported = z.strictObject({ text: z.string().describe('An export, or the same data as JSON or YAML.') });
const runId = z.object({ id: z.string().describe('That of the run.') });

const oneSchedule = scheduleAnswer.extend({
  nextRuns: z.array(z.number()).describe('The dates of its next five runs.'),
});

function described(site: Site, schedule: Schedule) {
  const shown = withNextRun(site, schedule);
  return { ...shown, nextRuns: nextRuns(schedule, shown.nextAt) };
}

/** Answers once the work is stored. No mission waits for the disk meanwhile. */
async function edit<T>({ site: { scheduler } }: Call, work: (scheduler: Scheduler) => T): Promise<T> {
  const { value, stored } = scheduler.edit(() => work(scheduler));
  await stored;
  return value;
}

/** The id of the schedule that the path names, if the request is not from a stale reading of it. */
function unchanged(call: Call): string {
  const schedule = call.site.scheduler.get(call.params.id);
  assertFresh(call, `The schedule "${schedule.name}"`, scheduleVersion(schedule));
  return schedule.id;
}

export const scheduleRoutes = [
  route('GET /api/schedules', {
    name: 'listSchedules',
    summary: 'The schedules, each with the date of its next run, and the latest runs',
    answer: TOPIC_ANSWERS.schedules,
    handle: ({ site }) => schedulesOf(site),
  }),
  route('POST /api/schedules', {
    name: 'createSchedule',
    summary: 'Make a schedule',
    body: settings,
    describedBody: settingsSchema,
    answer: oneSchedule,
    handle: async (call) =>
      versioned(await edit(call, (scheduler) => described(call.site, scheduler.create(call.body))), 201),
  }),
  route('PUT /api/schedules', {
    name: 'importSchedules',
    summary: 'Replace all schedules with those of an export. A mistake in it changes nothing',
    body: exported,
    answer: TOPIC_ANSWERS.schedules,
    async handle(call) {
      await edit(call, (scheduler) => scheduler.import(call.body.text, { file: 'schedules' }));
      return schedulesOf(call.site);
    },
  }),
  route('GET /api/schedules/export', {
    name: 'exportSchedules',
    summary: 'All schedules, as the text that an import takes',
    answer: exported,
    handle: ({ site }) => ({ text: site.scheduler.export() }),
  }),
  route('GET /api/schedules/:id', {
    name: 'getSchedule',
    summary: 'One schedule, by its id or its name. Its version is the ETag too',
    answer: oneSchedule,
    handle: ({ site, params }) => versioned(described(site, site.scheduler.get(params.id))),
  }),
  route('PATCH /api/schedules/:id', {
    name: 'updateSchedule',
    summary: 'Change the given settings, such as enabled, and keep the rest. It is refused if If-Match is stale',
    body: settings,
    describedBody: settingsSchema.partial(),
    answer: oneSchedule,
    handle: async (call) =>
      versioned(await edit(call, (scheduler) => described(call.site, scheduler.update(unchanged(call), call.body)))),
  }),
  route('DELETE /api/schedules/:id', {
    name: 'deleteSchedule',
    summary: 'Delete one. A run that is under way goes on',
    handle: (call) => edit(call, (scheduler) => scheduler.delete(unchanged(call))),
  }),
  route('POST /api/schedules/:id/run', {
    name: 'runSchedule',
    summary: 'Run it now or after a delay, even if it is disabled',
    body: z.strictObject({
      delayMs: z.number().min(0).optional(),
      id: z
        .string()
        .min(1)
        .max(100)
        .describe('For the run. Send it again with a retry, and no second run starts.')
        .optional(),
    }),
    answer: runId,
    handle: async (call) =>
      jsonResponse({ id: await edit(call, (scheduler) => scheduler.runNow(call.params.id, call.body).id) }, 201),
  }),
  route('GET /api/schedules/:id/runs', {
    name: 'listScheduleRuns',
    summary: 'Its latest runs, the newest first',
    answer: scheduleRunsAnswer,
    handle({ site: { scheduler }, params }) {
      const { id } = scheduler.get(params.id);
      return { runs: scheduler.runs().filter(({ scheduleId }) => scheduleId === id) };
    },
  }),
  route('POST /api/schedules/:id/cancel', {
    name: 'cancelScheduleRuns',
    summary: 'Cancel its runs, waiting or under way',
    body: z.strictObject({ run: z.string().describe('The id of the only one to cancel.').optional() }),
    stops: true,
    handle: ({ site, params, body }) => site.scheduler.cancel(params.id, body),
  }),
  route('POST /api/triggers/:event', {
    name: 'trigger',
    summary: 'Run the enabled schedules that wait for this event',
    answer: z.object({ runs: z.array(runId) }),
    handle: (call) =>
      edit(call, (scheduler) => ({ runs: scheduler.trigger(call.params.event).map(({ id }) => ({ id })) })),
  }),
];
