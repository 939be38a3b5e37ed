import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { build } from 'esbuild';
import { TaskClient } from 'missiontree';
import { serveConsole } from 'missiontree/console';
import { readMission } from 'missiontree/host';
import { httpTransport } from 'missiontree/http';
import { expect, onTestFinished, test } from 'vitest';
import { folderWith } from '../cli-process.js';
import { CONTRACT_TREES, describeTaskClient } from '../mission/task-client-contract.js';
import { missionOf } from '../run-tree.js';
import { served, TOKEN } from './served.js';

describeTaskClient('over HTTP', async (whenBusy) => {
  const { host, url } = await served({ token: TOKEN, executor: { whenBusy } });
  await host.executor().load({ name: 'known', trees: [await readMission(CONTRACT_TREES)] });
  return httpTransport(url, { token: TOKEN });
});

/** Passes connections on to the host, but cuts each in place of an answer while `cuts()` says so. */
async function badLink(url: string, cuts: () => boolean) {
  const proxy = createServer((client) => {
    const server = connect(Number(new URL(url).port), '127.0.0.1');
    for (const [one, other] of [
      [client, server],
      [server, client],
    ])
      one.on('error', () => {}).on('close', () => other.destroy());
    client.pipe(server).on('data', (data) => (cuts() ? client.destroy() : client.write(data)));
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void proxy.close());
  return `127.0.0.1:${proxy.address().port}`;
}

async function run(transport, root: string, rest = {}) {
  const client = new TaskClient(transport);
  await client.sendCommand({ missionPlan: missionOf(root), ...rest });
  return client.waitForResult();
}

test('a command whose answer is lost is sent again, and starts one mission', async () => {
  const { host, url } = await served();
  let lost = 0;
  const result = await run(httpTransport(await badLink(url, () => lost++ < 2)), '<Script code="n := 1"/>');
  expect([result.status, result.blackboard.n, host.store.history.list().length]).toEqual(['SUCCEEDED', 1, 1]);
});

test('an id is known after a restart of the host too', async () => {
  const settings = { store: join(folderWith(), 'robot.db') };
  for (const n of [1, 2]) {
    const { host, url } = await served({ settings });
    expect((await run(httpTransport(url), `<Script code="n := ${n}"/>`, { id: 'once' })).blackboard.n).toBe(1);
    await host.close();
  }
});

test('a command that may have arrived ends with an unknown outcome if the host stays silent', async () => {
  const { url } = await served();
  const transport = httpTransport(await badLink(url, () => true), { timeoutMs: 100 });
  expect(await transport.waitForServer(10)).toBe(false);
  expect((await run(transport, '<Work/>')).failure.code).toBe('unknown-outcome');
});

test('a result that came while the server was away is found afterwards', async () => {
  const { host, server, url } = await served();
  const client = new TaskClient(httpTransport(url));
  await client.sendCommand({ missionPlan: missionOf('<Work takes="600000"/>') });
  await new Promise((resolve) => client.once('feedback', resolve));
  await server.close();
  await host.executor().missions[0].cancel('meanwhile');
  await serveConsole(host, { port: Number(new URL(url).port) });
  expect(await client.waitForResult()).toMatchObject({ status: 'CANCELED', reason: 'meanwhile' });
});

test('a wrong token is said at once', async () => {
  const { url } = await served({ token: TOKEN });
  await expect(httpTransport(url).waitForServer()).rejects.toThrow('token');
  expect((await run(httpTransport(url), '<Work/>')).failure.code).toBe('no-access');
});

test('the client and its transport bundle for a browser', async () => {
  const contents = "export { TaskClient } from './dist/index.js'; export * from './dist/console/client/index.js';";
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: '.' },
    bundle: true,
    write: false,
    format: 'esm',
  });
  expect(outputFiles[0].text).toContain('function httpTransport');
});

test('a value that JSON lacks arrives as text, and not as null', async () => {
  const { url } = await served();
  const command = { missionPlan: missionOf('<AlwaysSuccess/>'), blackboard: { far: Infinity, tag: 2n ** 60n } };
  const { blackboard } = await httpTransport(url).submit(command).result;
  expect(blackboard).toEqual({ far: 'Infinity', tag: '1152921504606846976' });
  expect(() => httpTransport(url, { timeoutMs: Number.NaN })).toThrow(RangeError);
});
