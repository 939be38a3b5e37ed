import { z } from 'zod';
import type { CommandService } from '../../mission/commands/command-service.js';
import { debugMission } from '../../mission/debugger.js';
import type { Mission } from '../../mission/mission.js';
import { InputError } from '../../text/diagnostic.js';
import { throwProblems } from '../../text/problems.js';
import { uuid } from '../../tree/uuid.js';
import type { MissionWatch } from '../live/mission-watch.js';
import { hasEnded, type MissionDetail } from '../protocol.js';
import { Refusal } from '../refusal.js';
import { blackboardAnswer, missionAnswer, treeAnswer } from './answers/missions.js';
import { TOPIC_ANSWERS } from './answers/topics.js';
import { type Call, jsonResponse, route } from './route.js';

const why = z.strictObject({ reason: z.string().max(500).optional() });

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

export async function detailOf({ board, params: { id } }: Call): Promise<MissionDetail> {
  const detail = await board.lookUp(id);
  if (!detail) throw new Refusal(404, 'unknown-mission', `There is no mission ${id}.`);
  return detail;
}

export async function watchOf(call: Call): Promise<MissionWatch> {
  const watch = call.board.watchOf(call.params.id);
  if (watch) return watch;
  const { status } = await detailOf(call);
  throw new Refusal(409, 'not-running', `The mission is ${status}. See /api/history for what it did.`);
}

export async function runningMission(call: Call): Promise<Mission> {
  const { mission } = await watchOf(call);
  if (hasEnded(mission)) throw new Refusal(409, 'not-running', `The mission has ended: it is ${mission.status}.`);
  return mission;
}

/** The command service that has the mission, unless it has ended. */
async function serviceOf(call: Call): Promise<CommandService | undefined> {
  const { site, board, params } = call;
  const { executor: name, result } = board.detail(params.id) ?? (await detailOf(call));
  if (result) return undefined;
  const { executor } = site.executor(name);
  if (!board.detail(params.id)) site.host.store.handOver(params.id, executor);
  return executor.commands;
}

async function start(call: Call<undefined, z.output<typeof command>>): Promise<Response> {
  const { site, board } = call;
  const { id = uuid(), executor: where, debug, ...rest } = call.body;
  const executor = site.host.executor(site.executor(where).name);
  const { commands } = executor;
  const stopAtFirstLeaf = (mission: Mission) => mission.id === id && debugMission(mission).step();
  const task = board.detail(id) ? undefined : commands.submit({ ...rest, id });
  if (task && debug) executor.on('start', stopAtFirstLeaf);
  void task?.result.then(() => executor.off('start', stopAtFirstLeaf));
  if (await task?.accepted) return jsonResponse(await board.lookUp(id), 201);

  // A retry gets the mission that its first try made.
  if (!task) await commands.stored();
  const known = call.body.id === undefined ? undefined : await board.lookUp(id);
  if (known) return jsonResponse(known);
  const { diagnostics, reason = 'It was refused.' } = (await task?.result) ?? {};
  throw diagnostics ? new InputError(diagnostics) : new Refusal(409, 'refused', reason);
}

/** Does the same on every executor. One that refuses does not keep the others from it. */
async function onEach<T>({ site }: Call, work: (commands: CommandService) => T | Promise<T>): Promise<T[]> {
  const outcomes = await Promise.allSettled(site.executors.map(async ({ executor }) => work(executor.commands)));
  const errors = outcomes.flatMap((outcome) => ('reason' in outcome ? [outcome.reason] : []));
  for (const error of errors) if (!(error instanceof InputError)) throw error;
  throwProblems(errors.flatMap(({ diagnostics }: InputError) => diagnostics));
  return outcomes.flatMap((outcome) => ('value' in outcome ? [outcome.value] : []));
}

export const missionRoutes = [
  route('GET /api/missions', {
    name: 'listMissions',
    summary: 'The running and the interrupted missions, the head of the queue, and those that ended last',
    answer: TOPIC_ANSWERS.missions,
    handle: ({ board }) => board.list(),
  }),
  route('POST /api/missions', {
    name: 'startMission',
    summary: 'Start or queue a mission. Gives 201 once it is stored, or 200 if its id is known',
    body: command,
    answer: missionAnswer,
    handle: start,
  }),
  route('POST /api/missions/cancel', {
    name: 'cancelAllMissions',
    summary: 'Cancel every mission that has not ended, so that nothing which was accepted before starts',
    body: why,
    answer: z.object({ ids: z.array(z.string()) }),
    stops: true,
    handle: async (call) => ({ ids: (await onEach(call, (commands) => commands.cancelAll(call.body.reason))).flat() }),
  }),
  route('POST /api/missions/resume', {
    name: 'resumeAllMissions',
    summary: 'Go on with all that an earlier process left, as --resume does',
    handle: async (call) => void (await onEach(call, (commands) => commands.resumeAll())),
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
    body: why,
    answer: missionAnswer,
    stops: true,
    async handle(call) {
      await (await serviceOf(call))?.cancel(call.params.id, call.body.reason);
      return detailOf(call);
    },
  }),
  route('POST /api/missions/:id/discard', {
    name: 'discardMission',
    summary: 'End one that an earlier process left, and run none of its cleanups',
    answer: missionAnswer,
    async handle(call) {
      const { site, params } = call;
      const { executor, result } = await detailOf(call);
      // Its executor may have left the host's file.
      if (!result && !site.executors.some(({ name }) => name === executor)) site.host.store.discard(params.id);
      else await (await serviceOf(call))?.discard(params.id);
      return detailOf(call);
    },
  }),
  route('POST /api/missions/:id/pause', {
    name: 'pauseMission',
    summary: 'Pause it. Answers when the repeatable actions have stopped',
    answer: missionAnswer,
    stops: true,
    async handle(call) {
      await (await runningMission(call)).pause();
      await (await serviceOf(call))?.stored();
      return detailOf(call);
    },
  }),
  route('POST /api/missions/:id/resume', {
    name: 'resumeMission',
    summary: 'Go on after a pause or a breakpoint, or with a mission that an earlier process left unfinished',
    answer: missionAnswer,
    async handle(call) {
      const { id } = call.params;
      const { status, isLeftOver } = await detailOf(call);
      if (isLeftOver || status === 'INTERRUPTED') await (await serviceOf(call))?.resume(id);
      else (await runningMission(call)).resume();
      return detailOf(call);
    },
  }),
  route('GET /api/missions/:id/tree', {
    name: 'getTree',
    summary: 'Its nodes, parents first, with a letter for the status of each',
    answer: treeAnswer,
    async handle(call) {
      const watch = await watchOf(call);
      return { ...watch.tree(), ...watch.state(), blackboard: undefined };
    },
  }),
  route('GET /api/missions/:id/blackboard', {
    name: 'getBlackboard',
    summary: "The main tree's keys and their values",
    answer: blackboardAnswer,
    handle: async (call) => ({ blackboard: (await watchOf(call)).mission.blackboard.toObject() }),
  }),
];
