// What the API says of library missions, and of texts that are checked or rehearsed.
import { z } from 'zod';
import { descriptionAnswer, stepAnswer } from '../../drafts/answers.js';
import { date, diagnosticsAnswer, failure, node, version } from './parts.js';

export const checkAnswer = diagnosticsAnswer.extend({
  nodes: z.array(node).optional(),
  description: descriptionAnswer.optional(),
});

export const rehearsalAnswer = z.object({
  status: z.string(),
  reason: z.string().optional(),
  failure: failure.optional(),
  elapsedMs: z.number(),
  standIns: z.array(z.string()).describe('The types of node that were stood in for.'),
  timeline: z.array(z.string()).describe('Lines for people.'),
  steps: z.array(stepAnswer),
  verdicts: z.array(z.object({ expectation: z.string(), outcome: z.string(), message: z.string().optional() })),
});

export const libraryEntry = z.object({
  name: z.string(),
  savedAt: date,
  file: z.string().describe("The host's file that it came from.").optional(),
});

export const libraryMissionAnswer = libraryEntry.extend({
  xml: z.string().optional(),
  version,
  overridden: z.boolean().describe('Whether it was edited since. That holds until the file changes.').optional(),
});
