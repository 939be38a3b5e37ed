import { z } from 'zod';

const position = z.object({ file: z.string(), line: z.int(), column: z.int() });

export const diagnosticsAnswer = z.object({
  diagnostics: z.array(
    position
      .partial({ line: true, column: true })
      .extend({ severity: z.enum(['error', 'warning']), code: z.string(), message: z.string() }),
  ),
});

const result = z.object({
  status: z.enum(['SUCCEEDED', 'FAILED', 'CANCELED']),
  reason: z.string().optional(),
  failure: z.object({ code: z.string(), message: z.string(), node: z.string(), position }).optional(),
  elapsedMs: z.number(),
  blackboard: z.record(z.string(), z.unknown()),
});

export const runStatus = z.enum([
  'QUEUED',
  'RUNNING',
  'PAUSED',
  'STOPPING',
  'SUCCEEDED',
  'FAILED',
  'CANCELED',
  'INTERRUPTED',
]);

const run = z.object({
  id: z.string(),
  name: z.string(),
  executor: z.string(),
  status: runStatus,
  elapsedMs: z.number(),
  reason: z.string().optional(),
});

export const runAnswer = run.extend({ startedAt: z.number(), endedAt: z.number().optional() });

export const missionAnswer = run.extend({
  running: z.array(
    z.object({ path: z.string(), type: z.string(), progress: z.record(z.string(), z.unknown()).optional() }),
  ),
  stoppedAt: z.string().describe('The node before which the debugger has stopped.').optional(),
  plan: z.object({ done: z.int(), total: z.int() }).optional(),
  result: result.optional(),
});
