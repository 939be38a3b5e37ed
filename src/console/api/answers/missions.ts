// What the API says of a live mission, and of its tree.
import { z } from 'zod';
import { diagnosticsAnswer, direction, ending, failure, node, run, texts, values } from './parts.js';

export const summary = run.extend({
  isLeftOver: z
    .boolean()
    .describe('It is from before a restart, and waits for a resume, a cancel or a discard.')
    .optional(),
  running: z.array(z.object({ path: z.string(), type: z.string(), progress: values.optional() })),
  stoppedBefore: z.string().describe('The path of the node before which the debugger has stopped.').optional(),
  plan: z.object({ done: z.int(), total: z.int() }).optional(),
});

export const block = z.object({
  executor: z.string(),
  resource: z.string(),
  node: z.string(),
  missionId: z.string(),
  reason: z.string(),
});

export const missionAnswer = summary.extend({
  result: z
    .object({
      status: ending,
      reason: z.string().optional(),
      failure: failure.optional(),
      cleanupFailures: z.array(failure).optional(),
      diagnostics: diagnosticsAnswer.shape.diagnostics.optional(),
      elapsedMs: z.number(),
      blackboard: values,
    })
    .optional(),
});

export const blackboardAnswer = z.object({ blackboard: values });

export const tree = z.object({
  shape: z.int().describe("Counts the changes of the tree's shape."),
  nodes: z.array(node),
});

export const marks = z.object({
  shape: z.int(),
  marks: z.string().describe('A letter for each node: Idle, Running, Success, Failure, sKipped or Halted.'),
  breakpoints: z.array(z.int()),
  forced: z.array(z.object({ uid: z.int(), status: z.enum(['SUCCESS', 'FAILURE']), always: z.boolean() })),
  stoppedBefore: z.int().describe('The uid of the node before which the debugger has stopped.').optional(),
  finishing: z
    .array(z.int())
    .describe('While it is paused: the uids of the actions that a pause does not stop.')
    .optional(),
  detached: z.array(z.string()).describe('Detached nodes whose breakpoint or forced result is kept.').optional(),
  culprit: z.int().describe('The uid of the node at fault.').optional(),
});

export const treeAnswer = marks.extend(tree.shape);

export const nodeAnswer = z.object({
  description: z.string(),
  ports: z.array(
    z.object({ name: z.string(), direction, written: z.string().optional(), value: z.string().optional() }),
  ),
  progress: texts.optional(),
  failure: failure.optional(),
  blackboard: texts.optional(),
});
