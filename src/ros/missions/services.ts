import { checkCommand } from '../../mission/check-mission.js';
import type { Executor } from '../../mission/executor.js';
import type { Mission } from '../../mission/mission.js';
import { messageOf } from '../../text/diagnostic.js';
import type { Closable } from '../closable.js';
import type { RosMessage } from '../messages/layout.js';
import type { RosNode } from '../ros-node.js';
import { diagnosticMessage, type MissionGoal, plainText, stateMessage } from './wire.js';

async function check(executor: Executor, goal: Pick<MissionGoal, 'mission_plan' | 'tree'>): Promise<RosMessage> {
  const [xml, tree] = [goal.mission_plan.mission_plan || undefined, goal.tree || undefined];
  const diagnostics = await (executor.commands.aside?.check(xml, tree) ?? checkCommand(executor, xml, tree));
  return {
    ok: diagnostics.every(({ severity }) => severity !== 'error'),
    diagnostics: diagnostics.map(diagnosticMessage),
  };
}

/** Answers with what the work says that it did, or with why it did not. */
async function outcomeOf(executor: Executor, work: () => string | Promise<string>): Promise<RosMessage> {
  try {
    const message = plainText(await work());
    await executor.commands.stored();
    return { success: true, message };
  } catch (error) {
    return { success: false, message: plainText(messageOf(error)) };
  }
}

function unblock(executor: Executor, resource: string): string {
  if (executor.unblock(resource)) return `Unblocked ${resource}.`;
  const blocked = new Set(executor.blocks.map((block) => block.resource));
  throw new Error(`"${resource}" is not blocked. Blocked: ${[...blocked].join(', ') || 'nothing'}.`);
}

/** The missions that run, and then the commands that wait for their turn or for a person. */
function statesOf(executor: Executor): RosMessage[] {
  const waiting = executor.commands.list().filter(({ status }) => status === 'QUEUED' || status === 'INTERRUPTED');
  return [
    ...executor.missions.map((mission) => stateMessage(mission)),
    ...waiting.map((each) => stateMessage(each, each.reason)),
  ];
}

/** The IDs of the trees that a goal can name. */
export function knownTrees(executor: Executor): string[] {
  return [...new Set(executor.trees.flatMap(({ trees }) => trees.map(({ id }) => id)))];
}

/** Serves `check`, `pause`, `resume`, `cancel`, `discard`, `unblock` and `list` under the prefix. */
export function serveMissionServices(ros: RosNode, executor: Executor, prefix: string): Closable[] {
  const { commands } = executor;
  const serve = <Request>(type: string, name: string, answer: (request: Request) => RosMessage | Promise<RosMessage>) =>
    ros.serveService<Request>(`missiontree_interfaces/srv/${type}`, `${prefix}/${name}`, answer);
  /** `act` gives the ids that it acted on. An empty id means all. */
  const control = (name: string, done: string, act: (id: string) => Promise<string[]>): Closable =>
    serve<{ id: string }>('ControlMission', name, ({ id }) =>
      outcomeOf(executor, async () => {
        const ids = await act(id);
        if (ids.length === 0) throw new Error(`No mission${id && ` with the id ${id}`} is running.`);
        return `${done} ${ids.join(', ')}.`;
      }),
    );
  const onRunning = (id: string, act: (mission: Mission) => unknown): Promise<string[]> => {
    const chosen = executor.missions.filter((mission) => id === '' || mission.id === id);
    return Promise.all(chosen.map(act)).then(() => chosen.map((mission) => mission.id));
  };
  return [
    serve<MissionGoal>('CheckMission', 'check', (request) => check(executor, request)),
    control('pause', 'Paused', (id) => onRunning(id, (mission) => mission.pause())),
    // What an earlier process left is resumed only by its id.
    control('resume', 'Resumed', (id) =>
      commands.find(id)?.isLeftOver
        ? commands.resume(id).then(() => [id])
        : onRunning(id, (mission) => mission.resume()),
    ),
    control('cancel', 'Canceled', async (id) => {
      const chosen = [...executor.missions, ...commands.list()].filter((each) => id === '' || each.id === id);
      const all = await (id === '' ? commands.cancelAll() : commands.cancel(id));
      await Promise.all(chosen.map(({ result }) => result));
      return [...new Set([...chosen.map((each) => each.id), ...(all ?? [])])];
    }),
    control('discard', 'Discarded', (id) => commands.discard(id).then(() => [id])),
    serve<{ resource: string }>('Unblock', 'unblock', ({ resource }) =>
      outcomeOf(executor, () => unblock(executor, resource)),
    ),
    serve('ListMissions', 'list', () => ({ missions: statesOf(executor), trees: knownTrees(executor) })),
  ];
}
