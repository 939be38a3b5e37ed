import { z } from 'zod';
import { debugMission } from '../../mission/debugger.js';
import type { Mission } from '../../mission/mission.js';
import { InputError } from '../../text/diagnostic.js';
import { didYouMean } from '../../text/suggest.js';
import { uuid } from '../../tree/uuid.js';
import type { MissionWatch } from '../live/mission-watch.js';
import { hasEnded, type MissionDetail } from '../protocol.js';
import { Refusal } from '../refusal.js';
import { blackboardAnswer, missionAnswer, TOPIC_ANSWERS, treeAnswer } from './answers.js';
import { type Call, jsonResponse, route } from './route.js';
import { pathsFromKeys, readSentMission } from './sent-missions.js';

const command = z.strictObject({
  id: z
    .string()
    .regex(/^[\w-]{1,100}$/, 'Use up to 100 letters, digits, _ and -, such as a UUID.')
    .describe('Send it again with a retry, and no second mission starts.')
    .optional(),
  missionPlan: z.string().describe("The mission's XML.").optional(),
  tree: z
    .string()
    .describe('A tree of the plan; or without one a library mission, or a tree that the executor knows.')
    .optional(),
  blackboard: z.record(z.string(), z.unknown()).optional(),
  name: z.string().max(200).optional(),
  priority: z.number().optional(),
  urgent: z.boolean().describe('Pauses the running missions until it has ended.').optional(),
  executor: z.string().optional(),
  debug: z.boolean().describe('Stops before its first leaf.').optional(),
});

export function detailOf({ board, params: { id } }: Call): MissionDetail {
  const detail = board.detail(id);
  if (!detail) throw new Refusal(404, 'unknown-mission', `There is no mission ${id}.`);
  return detail;
}

export function watchOf(call: Call): MissionWatch {
  const watch = call.board.watchOf(call.params.id);
  if (watch) return watch;
  throw new Refusal(409, 'not-running', `The mission is ${detailOf(call).status}. See /api/history for what it did.`);
}

export function runningMission(call: Call): Mission {
  const { mission } = watchOf(call);
  if (hasEnded(mission)) throw new Refusal(409, 'not-running', `The mission has ended: it is ${mission.status}.`);
  return mission;
}

async function start(call: Call<undefined, z.output<typeof command>>): Promise<Response> {
  const { site, board } = call;
  const { id = uuid(), missionPlan: xml, executor: where, debug, ...rest } = call.body;
  const { library } = site.host.store;
  const known = board.detail(id);
  if (known) return jsonResponse(known);

  const { name, executor } = site.executor(where);
  const missionPlan = xml ? readSentMission({ xml, tree: rest.tree }, executor, site) : undefined;
  if (!missionPlan && rest.tree && Object.keys(rest.blackboard ?? {}).length > 0) {
    const stored = library.get(rest.tree)?.definition;
    const definitions = stored
      ? [stored]
      : executor.trees.filter(({ trees }) => trees.some((tree) => tree.id === rest.tree));
    const problems = pathsFromKeys(definitions, executor, site);
    if (problems.length > 0) throw new InputError(problems);
  }

  const stopAtFirstLeaf = (mission: Mission) => mission.id === id && debugMission(mission).step();
  if (debug) executor.on('start', stopAtFirstLeaf);
  const task = executor.submit({ ...rest, id, missionPlan });
  void task.result.then(() => executor.off('start', stopAtFirstLeaf));
  // A command that is refused has its result already, and that wins the race.
  const refused = await Promise.race([task.result, undefined]);
  if (!missionPlan && rest.tree && refused?.diagnostics?.[0].code === 'unknown-tree' && !library.get(rest.tree)) {
    const names = [
      ...library.list().map((each) => each.name),
      ...executor.trees.flatMap(({ trees }) => trees.map((tree) => tree.id)),
    ];
    const advice = didYouMean(rest.tree, names, 'Save it in the library first.');
    throw new Refusal(422, 'unknown-tree', `The host has no mission "${rest.tree}".${advice}`);
  }
  if (refused?.diagnostics) throw new InputError(refused.diagnostics);
  if (refused) throw new Refusal(missionPlan || rest.tree ? 409 : 422, 'refused', refused.reason ?? '');
  board.add(task, rest.name ?? rest.tree ?? missionPlan?.mainTree ?? 'mission', name);
  return jsonResponse(board.detail(id), 201);
}

function cancel(call: Call<undefined, { reason?: string }>): MissionDetail {
  const { board, site, params, body } = call;
  const mission = board.watchOf(params.id)?.mission;
  const task = board.waiting(params.id);
  if (mission) void mission.cancel(body.reason);
  else if (task) task.cancel();
  // It was left by an earlier process, and would go on at a later resume.
  else if (!detailOf(call).result) site.host.store.discard(params.id);
  return detailOf(call);
}

export const missionRoutes = [
  route('GET /api/missions', {
    name: 'listMissions',
    summary: 'The running missions, the head of the queue, and those that ended last',
    answer: TOPIC_ANSWERS.missions,
    handle: ({ board }) => board.list(),
  }),
  route('POST /api/missions', {
    name: 'startMission',
    summary: 'Start or queue a mission. Gives 201, or 200 if its id is known',
    body: command,
    answer: missionAnswer,
    handle: start,
  }),
  route('GET /api/missions/:id', {
    name: 'getMission',
    summary: 'One mission, with its result once it has ended',
    answer: missionAnswer,
    handle: detailOf,
  }),
  route('POST /api/missions/:id/cancel', {
    name: 'cancelMission',
    summary: 'Cancel it. It is STOPPING until everything has stopped. It is harmless to cancel again',
    body: z.strictObject({ reason: z.string().max(500).optional() }),
    answer: missionAnswer,
    stops: true,
    handle: cancel,
  }),
  route('POST /api/missions/:id/pause', {
    name: 'pauseMission',
    summary: 'Pause it. Answers when the repeatable actions have stopped',
    answer: missionAnswer,
    stops: true,
    async handle(call) {
      await runningMission(call).pause();
      return detailOf(call);
    },
  }),
  route('POST /api/missions/:id/resume', {
    name: 'resumeMission',
    summary: 'Go on after a pause or a breakpoint, or with a mission that an earlier process left unfinished',
    answer: missionAnswer,
    async handle(call) {
      const { id } = call.params;
      const isLeftOver = !call.board.watchOf(id) && !call.board.waiting(id) && !detailOf(call).result;
      if (isLeftOver) await call.site.host.resume(id);
      else runningMission(call).resume();
      return detailOf(call);
    },
  }),
  route('GET /api/missions/:id/tree', {
    name: 'getTree',
    summary: 'Its nodes, parents first, with a letter for the status of each',
    answer: treeAnswer,
    handle: (call) => ({ ...watchOf(call).tree(), ...watchOf(call).state(), blackboard: undefined }),
  }),
  route('GET /api/missions/:id/blackboard', {
    name: 'getBlackboard',
    summary: "The main tree's keys and their values",
    answer: blackboardAnswer,
    handle: (call) => ({ blackboard: watchOf(call).mission.blackboard.toObject() }),
  }),
];
