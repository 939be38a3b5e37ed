import type { Executor } from '../../mission/executor.js';
import type { Mission } from '../../mission/mission.js';
import type { Closable } from '../closable.js';
import type { RosMessage } from '../messages/layout.js';
import type { RosNode } from '../ros-node.js';
import { diagnosticMessage, type MissionGoal, plainText, stateMessage } from './wire.js';

function check(executor: Executor, { mission_plan, tree }: Pick<MissionGoal, 'mission_plan' | 'tree'>): RosMessage {
  const diagnostics = executor.check(mission_plan.mission_plan || undefined, tree || undefined);
  return {
    ok: diagnostics.every(({ severity }) => severity !== 'error'),
    diagnostics: diagnostics.map(diagnosticMessage),
  };
}

function unblock(executor: Executor, resource: string): RosMessage {
  if (executor.unblock(resource)) return { success: true, message: `Unblocked ${resource}.` };
  const blocked = executor.claims.flatMap((claim) => (claim.blocked ? claim.resource : []));
  return {
    success: false,
    message: plainText(`"${resource}" is not blocked. Blocked: ${blocked.join(', ') || 'nothing'}.`),
  };
}

/** The IDs of the trees that a goal can name. */
export function knownTrees(executor: Executor): string[] {
  return [...new Set(executor.trees.flatMap(({ trees }) => trees.map(({ id }) => id)))];
}

/** Serves `check`, `pause`, `resume`, `unblock` and `list` under the prefix. */
export function serveMissionServices(ros: RosNode, executor: Executor, prefix: string): Closable[] {
  const control = (name: string, done: string, act: (mission: Mission) => unknown): Closable =>
    ros.serveService<{ id: string }>('missiontree_interfaces/srv/ControlMission', name, async ({ id }) => {
      const chosen = executor.missions.filter((mission) => id === '' || mission.id === id);
      if (chosen.length === 0)
        return { success: false, message: `No mission${id && ` with the id ${id}`} is running.` };
      await Promise.all(chosen.map(act));
      return { success: true, message: `${done} ${chosen.map((mission) => mission.id).join(', ')}.` };
    });
  return [
    ros.serveService<MissionGoal>('missiontree_interfaces/srv/CheckMission', `${prefix}/check`, (request) =>
      check(executor, request),
    ),
    control(`${prefix}/pause`, 'Paused', (mission) => mission.pause()),
    control(`${prefix}/resume`, 'Resumed', (mission) => mission.resume()),
    ros.serveService<{ resource: string }>('missiontree_interfaces/srv/Unblock', `${prefix}/unblock`, ({ resource }) =>
      unblock(executor, resource),
    ),
    ros.serveService('missiontree_interfaces/srv/ListMissions', `${prefix}/list`, () => ({
      missions: [
        ...executor.missions.map((mission) => stateMessage(mission)),
        ...executor.queue.map(({ id, name }) => ({ id, name: plainText(name), status: 'QUEUED' })),
      ],
      trees: knownTrees(executor),
    })),
  ];
}
