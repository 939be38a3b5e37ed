import { serveConsole } from 'missiontree/console';
import { httpTransport } from 'missiontree/http';
import { call } from '../console/served.js';
import { StandInRos } from '../ros/stand-in/network.js';
import { describeDoor, rosDoor } from './door-contract.js';

const inProcess = (executor) => ({
  cancelAll: () => executor.commands.cancelAll(),
  unblock: (resource: string) => executor.unblock(resource),
});

describeDoor('from a program', async (start) => {
  const executor = (await start()).executor();
  return {
    ...inProcess(executor),
    async send(tree, blackboard) {
      const task = executor.submit({ tree, blackboard });
      await task.accepted;
      return task;
    },
  };
});

describeDoor('from a schedule', async (start) => {
  const host = await start();
  const { scheduler } = host;
  return {
    ...inProcess(host.executor()),
    async send(mission, inputs) {
      const event = crypto.randomUUID();
      scheduler.create({ name: event, missions: [mission], inputs, when: { mode: 'event', event } });
      const [run] = scheduler.trigger(event);
      await run.accepted;
      return run;
    },
  };
});

describeDoor('over HTTP', async (start) => {
  const { url } = await serveConsole(await start());
  return {
    async send(tree, blackboard) {
      const command = { id: crypto.randomUUID(), tree, blackboard };
      await call(url, 'POST /api/missions', command);
      // The same id again starts nothing, and follows the mission to its end.
      return {
        ...httpTransport(url, { timeoutMs: 10_000 }).submit(command),
        cancel: () => call(url, `POST /api/missions/${command.id}/cancel`),
      };
    },
    cancelAll: () => call(url, 'POST /api/missions/cancel'),
    unblock: (resource) => call(url, 'POST /api/executors/default/unblock', { resource }),
  };
});

describeDoor(
  'over the stand-in for ROS',
  rosDoor(() => {
    const network = new StandInRos();
    return { server: network.node('site'), client: network.node('client') };
  }),
);
