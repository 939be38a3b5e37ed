// What the API says of stored runs.
import { z } from 'zod';
import { date, failure, node, run, values } from './parts.js';

export const runAnswer = run.extend({ startedAt: date, endedAt: date.optional() });

export const runDetailAnswer = runAnswer.extend({
  failure: failure.optional(),
  inputs: values.optional(),
  blackboard: values.optional(),
  nodes: z.array(node),
  executions: z.array(
    z.object({
      uid: z.int(),
      path: z.string(),
      type: z.string(),
      leaf: z.boolean(),
      startMs: z.number(),
      endMs: z.number(),
      durationMs: z.number(),
      waitMs: z.number().optional(),
      stopMs: z.number().optional(),
      startStep: z.int(),
      endStep: z.int(),
      status: z.enum(['SUCCESS', 'FAILURE', 'SKIPPED', 'HALTED', 'RUNNING']),
      inputs: values.optional(),
      outputs: values.optional(),
      reason: z.string().optional(),
    }),
  ),
});
