// What the API says of schedules and their runs.
import { z } from 'zod';
import { settingsSchema } from '../../../scheduling/schedules/schedule-schema.js';
import { date, ending, version } from './parts.js';

export const scheduleAnswer = settingsSchema.extend({ id: z.string(), version, nextAt: date.optional() });

export const scheduleRunsAnswer = z.object({
  runs: z.array(
    z.object({
      id: z.string(),
      scheduleId: z.string(),
      scheduleName: z.string(),
      cause: z.enum(['time', 'trigger', 'request']),
      dueAt: date,
      status: z.enum(['WAITING', 'RUNNING', ...ending.options, 'SKIPPED', 'MISSED', 'INTERRUPTED']),
      startedAt: date.optional(),
      endedAt: date.optional(),
      mission: z.string().optional(),
      position: z.int().optional(),
      missionId: z.string().optional(),
      failure: z.string().optional(),
      reason: z.string().optional(),
    }),
  ),
});
