import { Readable } from 'node:stream';
import { z } from 'zod';
import { runAnswer, runDetailAnswer } from './answers/history.js';
import { runStatus } from './answers/parts.js';
import { route } from './route.js';

const filter = z.strictObject({
  name: z.string().optional(),
  status: runStatus.optional(),
  before: z.string().describe('The id of the last run of the previous page.').optional(),
  limit: z.coerce.number().int().min(1).max(1000).optional(),
});

const sample = z.object({
  step: z.int().describe("Counted with those of the run's executions."),
  elapsedMs: z.number(),
  of: z.enum(['key', 'robot']),
  name: z.string(),
  value: z.unknown().describe('Absent for a key that was unset. A pose is {x, y, yaw}.').optional(),
});

export const historyRoutes = [
  route('GET /api/history', {
    name: 'listRuns',
    summary: 'Past runs, the newest first',
    query: filter,
    answer: z.object({ runs: z.array(runAnswer) }),
    handle: async ({ site, query }) => ({ runs: await site.host.store.historyReader.list(query) }),
  }),
  route('GET /api/history/:id', {
    name: 'getRun',
    summary: 'One run, with its nodes and each time that one of them ran',
    answer: runDetailAnswer,
    async handle({ site, params }) {
      const pieces = Readable.from(await site.host.store.historyReader.json(params.id), { objectMode: false });
      return new Response(Readable.toWeb(pieces) as ReadableStream, {
        headers: { 'Content-Type': 'application/json' },
      });
    },
  }),
  route('GET /api/history/:id/samples', {
    name: 'getRunSamples',
    summary: "The changes of a run's main blackboard, and the poses of the robots that it used",
    answer: z.object({ samples: z.array(sample) }),
    handle: async ({ site, params }) =>
      new Response(await site.host.store.historyReader.samples(params.id), {
        headers: { 'Content-Type': 'application/json' },
      }),
  }),
];
