import { z } from 'zod';
import { runAnswer, runDetailAnswer, runStatus } from './answers.js';
import { route } from './route.js';

const filter = z.strictObject({
  name: z.string().optional(),
  status: runStatus.optional(),
  before: z.string().describe('The id of the last run of the previous page.').optional(),
  limit: z.coerce.number().int().min(1).max(1000).optional(),
});

export const historyRoutes = [
  route('GET /api/history', {
    name: 'listRuns',
    summary: 'Past runs, the newest first',
    query: filter,
    answer: z.object({ runs: z.array(runAnswer) }),
    handle: ({ site, query }) => ({ runs: site.host.store.history.list(query) }),
  }),
  route('GET /api/history/:id', {
    name: 'getRun',
    summary: 'One run, with its nodes and each time that one of them ran',
    answer: runDetailAnswer,
    handle: ({ site, params }) => site.host.store.history.get(params.id),
  }),
];
