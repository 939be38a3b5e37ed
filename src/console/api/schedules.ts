import { z } from 'zod';
import type { ScheduleSettings } from '../../scheduling/schedules/schedule.js';
import { settingsSchema } from '../../scheduling/schedules/schedule-schema.js';
import { schedulesOf, withNextRun } from '../live/topics.js';
import { scheduleAnswer, scheduleRunsAnswer, TOPIC_ANSWERS } from './answers.js';
import { jsonResponse, route } from './route.js';

/** The scheduler checks settings itself. */
const settings = z.looseObject({}) as unknown as z.ZodType<ScheduleSettings>;
const exported = z.strictObject({ text: z.string().describe('An export, or the same data as JSON or YAML.') });
const runId = z.object({ id: z.string().describe('That of the run.') });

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
    answer: scheduleAnswer,
    handle: ({ site, body }) => jsonResponse(withNextRun(site, site.scheduler.create(body)), 201),
  }),
  route('PUT /api/schedules', {
    name: 'importSchedules',
    summary: 'Replace all schedules with those of an export. A mistake in it changes nothing',
    body: exported,
    answer: TOPIC_ANSWERS.schedules,
    handle({ site, body }) {
      site.scheduler.import(body.text, { file: 'schedules' });
      return schedulesOf(site);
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
    summary: 'One schedule, by its id or its name',
    answer: scheduleAnswer,
    handle: ({ site, params }) => withNextRun(site, site.scheduler.get(params.id)),
  }),
  route('PATCH /api/schedules/:id', {
    name: 'updateSchedule',
    summary: 'Change the given settings, such as enabled, and keep the rest',
    body: settings,
    describedBody: settingsSchema.partial(),
    answer: scheduleAnswer,
    handle: ({ site, params, body }) => withNextRun(site, site.scheduler.update(params.id, body)),
  }),
  route('DELETE /api/schedules/:id', {
    name: 'deleteSchedule',
    summary: 'Delete one. A run that is under way goes on',
    handle: ({ site, params }) => site.scheduler.delete(params.id),
  }),
  route('POST /api/schedules/:id/run', {
    name: 'runSchedule',
    summary: 'Run it now or after a delay, even if it is disabled',
    body: z.strictObject({ delayMs: z.number().min(0).optional() }),
    answer: runId,
    handle: ({ site, params, body }) => jsonResponse({ id: site.scheduler.runNow(params.id, body).id }, 201),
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
    stops: true,
    handle: ({ site, params }) => site.scheduler.cancel(params.id),
  }),
  route('POST /api/triggers/:event', {
    name: 'trigger',
    summary: 'Run the enabled schedules that wait for this event',
    answer: z.object({ runs: z.array(runId) }),
    handle: ({ site, params }) => ({ runs: site.scheduler.trigger(params.event).map(({ id }) => ({ id })) }),
  }),
];
