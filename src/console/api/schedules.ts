import { z } from 'zod';
import type { ScheduleSettings } from '../../scheduling/schedules/schedule.js';
import { settingsSchema } from '../../scheduling/schedules/schedule-schema.js';
import { durationSchema } from '../../text/duration-schema.js';
import { schedulesOf } from '../live/topics.js';
import { jsonResponse, route } from './route.js';

/** The scheduler checks settings itself. */
const settings = z.looseObject({}) as unknown as z.ZodType<ScheduleSettings>;

export const scheduleRoutes = [
  route('GET /api/schedules', {
    name: 'listSchedules',
    summary: 'The schedules, each with the date of its next run, and the latest runs',
    handle: ({ site }) => schedulesOf(site),
  }),
  route('POST /api/schedules', {
    name: 'createSchedule',
    summary: 'Make a schedule',
    body: settings,
    describedBody: settingsSchema,
    handle: ({ site, body }) => jsonResponse(site.scheduler.create(body), 201),
  }),
  route('PATCH /api/schedules/:id', {
    name: 'updateSchedule',
    summary: 'Change the given settings, such as enabled, and keep the rest',
    body: settings,
    describedBody: settingsSchema.partial(),
    handle: ({ site, params, body }) => site.scheduler.update(params.id, body),
  }),
  route('DELETE /api/schedules/:id', {
    name: 'deleteSchedule',
    summary: 'Delete one. A run that is under way goes on',
    handle: ({ site, params }) => site.scheduler.delete(params.id),
  }),
  route('POST /api/schedules/:id/run', {
    name: 'runSchedule',
    summary: 'Run it now or after a delay, even if it is disabled',
    body: z.strictObject({
      delay: durationSchema.describe('Seconds, or text such as "5 min".').optional(),
    }),
    handle: ({ site, params, body }) => void site.scheduler.runNow(params.id, { delayMs: (body.delay ?? 0) * 1000 }),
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
    handle: ({ site, params }) => ({ runs: site.scheduler.trigger(params.event).length }),
  }),
];
