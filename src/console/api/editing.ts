import { proofAnswer } from '../drafts/answers.js';
import type { DraftRequest } from '../drafts/draft-work.js';
import { DraftWorker } from '../drafts/draft-worker.js';
import { checkRequest, trialRequest } from '../drafts/requests.js';
import { checkAnswer, rehearsalAnswer } from './answers/library.js';
import { type Call, route } from './route.js';

async function answer(request: DraftRequest, { site, outgoing }: Call): Promise<Response> {
  const abandoned = new AbortController();
  outgoing.once('close', () => abandoned.abort());
  const json = await DraftWorker.of(site).answer(request, abandoned.signal);
  return new Response(json, { headers: { 'Content-Type': 'application/json' } });
}

export const editingRoutes = [
  route('POST /api/check', {
    name: 'checkMission',
    summary: "Every problem of a mission, with an executor's nodes, and its tree for drawing",
    body: checkRequest,
    answer: checkAnswer,
    onlyReads: true,
    handle: (call) => answer({ job: 'check', ...call.body }, call),
  }),
  route('POST /api/rehearse', {
    name: 'rehearseMission',
    summary: "Try a mission in virtual time, on new simulated robots and with stand-ins for the owner's leaves",
    body: trialRequest,
    answer: rehearsalAnswer,
    handle: (call) => answer({ job: 'rehearse', ...call.body }, call),
  }),
  route('POST /api/verify', {
    name: 'verifyMission',
    summary: "Search a mission's states for a deadlock, an error or a breach of the scenario's expectations",
    body: trialRequest,
    answer: proofAnswer,
    handle: (call) => answer({ job: 'verify', ...call.body }, call),
  }),
];
