import { TaskClient } from 'missiontree';
import { expect, test } from 'vitest';
import { missionOf, rig } from '../run-tree.js';

const command = (root) => ({ missionPlan: missionOf(root) });

async function twoCommands(whenBusy, second = '<Drive name="b"/>', first = '<Drive name="a" stopsIn="20"/>') {
  const { executor, clock, log } = await rig({ whenBusy });
  const clients = [new TaskClient(executor), new TaskClient(executor)];
  await clients[0].sendCommand(command(first));
  await clock.sleep(50);
  await clients[1].sendCommand(command(second));
  const results = await Promise.all(clients.map((client) => client.waitForResult()));
  return [results.map(({ status }) => status).join(), log.find((line) => line.endsWith('b start'))];
}

test.each([
  ['queue', 'SUCCEEDED,SUCCEEDED', '100 b start'],
  ['refuse', 'SUCCEEDED,FAILED', undefined],
  ['preempt', 'CANCELED,SUCCEEDED', '70 b start'],
])('a second command under %s', async (whenBusy, ...expected) => {
  expect(await twoCommands(whenBusy)).toEqual(expected);
});

test('a command with a mistake preempts nothing', async () => {
  expect(await twoCommands('preempt', '<Drvie/>')).toEqual(['SUCCEEDED,FAILED', undefined]);
});

test('a queued command does not start after an unknown outcome', async () => {
  expect(await twoCommands('queue', undefined, '<Drive ends="lost"/>')).toEqual(['FAILED,CANCELED', undefined]);
});

test('a cancel while idle does nothing; later it ends the running and the queued commands', async () => {
  const { executor, log } = await rig();
  const client = new TaskClient(executor);
  const statuses = [];
  client.on('result', ({ status }) => statuses.push(status));
  await client.cancel();
  await client.sendCommand(command('<Drive name="a"/>'));
  await client.sendCommand(command('<Drive name="b"/>'));
  expect(await client.waitForResult(50)).toEqual({ status: 'RUNNING' });
  await client.cancel();
  await executor.close();
  expect([statuses, log]).toEqual([
    ['CANCELED', 'CANCELED'],
    ['0 a start', '50 a abort', '50 a stopped'],
  ]);
});

test('a refused command is FAILED with the reason that start throws, and the executor lives on', async () => {
  const { executor, start } = await rig();
  const client = new TaskClient(executor);
  await client.sendCommand(command('<Drvie/>'));
  const { status, reason, diagnostics } = await client.waitForResult();
  expect([status, diagnostics[0].code]).toEqual(['FAILED', 'unknown-node']);
  expect(() => start('<Drvie/>')).toThrow(reason);
  await client.sendCommand(command('<Drive/>'));
  expect((await client.waitForResult()).status).toBe('SUCCEEDED');
});
