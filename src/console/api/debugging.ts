import { z } from 'zod';
import { type Debugger, debugMission } from '../../mission/debugger.js';
import type { TreeNode } from '../../tree/node.js';
import { Refusal } from '../refusal.js';
import { missionAnswer, nodeAnswer } from './answers/missions.js';
import { detailOf, runningMission, watchOf } from './missions.js';
import { type Call, route } from './route.js';

async function nodeOf(call: Call): Promise<TreeNode> {
  const node = (await watchOf(call)).find(Number(call.params.uid));
  if (!node) throw new Refusal(404, 'unknown-node', `The mission has no node with the uid ${call.params.uid}.`);
  return node;
}

const debug = async (call: Call): Promise<Debugger> => debugMission(await runningMission(call));

export const debuggingRoutes = [
  route('POST /api/missions/:id/step', {
    name: 'stepMission',
    summary: 'Go on until the next leaf is about to start',
    answer: missionAnswer,
    async handle(call) {
      (await debug(call)).step();
      return detailOf(call);
    },
  }),
  route('GET /api/missions/:id/nodes/:uid', {
    name: 'getNode',
    summary: "A node's ports, progress and reason of failure",
    answer: nodeAnswer,
    handle: async (call) => (await watchOf(call)).detail(await nodeOf(call)),
  }),
  route('PUT /api/missions/:id/nodes/:uid/breakpoint', {
    name: 'setBreakpoint',
    summary: 'Pause the mission each time this node is about to start',
    handle: async (call) => (await debug(call)).setBreakpoint(await nodeOf(call)),
  }),
  route('DELETE /api/missions/:id/nodes/:uid/breakpoint', {
    name: 'clearBreakpoint',
    summary: 'Take the breakpoint away',
    handle: async (call) => (await debug(call)).clearBreakpoint(await nodeOf(call)),
  }),
  route('PUT /api/missions/:id/nodes/:uid/forced', {
    name: 'forceResult',
    summary: 'Give the node a result in place of running it: once, or always',
    body: z.strictObject({ status: z.enum(['SUCCESS', 'FAILURE']), always: z.boolean().optional() }),
    handle: async (call) => (await debug(call)).force(await nodeOf(call), call.body.status, call.body),
  }),
  route('DELETE /api/missions/:id/nodes/:uid/forced', {
    name: 'unforceResult',
    summary: 'Let the node give its own result again',
    handle: async (call) => (await debug(call)).unforce(await nodeOf(call)),
  }),
  route('DELETE /api/missions/:id/detached', {
    name: 'forgetDetached',
    summary: 'Forget the breakpoints and forced results of nodes that have left the tree',
    handle: async (call) => (await debug(call)).forgetDetached(),
  }),
];
