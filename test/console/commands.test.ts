import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { stripVTControlCharacters } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { hostScreen } from '../../src/cli/views/host-screen.js';
import { cliPath, folderWith, missiontree } from '../cli-process.js';
import { missionOf } from '../run-tree.js';
import { call, served } from './served.js';

const FILES = {
  'long.xml': missionOf('<Sleep name="nap" msec="600000"/>'),
  'jams.xml': missionOf('\n<Work name="drawer" jams="{jams}"/>'),
  'typo.xml': missionOf('\n<Work taks="1"/>'),
};

/** Starts the command, and gives a way to wait for what it prints. */
function begin(args: string[], cwd: string) {
  const child = spawn(process.execPath, [cliPath, ...args], { cwd });
  onTestFinished(() => void child.kill('SIGKILL'));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (data) => {
      output += data;
    });
  }
  async function printed(pattern: RegExp) {
    await expect.poll(() => output, { timeout: 50_000 }).toMatch(pattern);
    return pattern.exec(output)[0];
  }
  return { child, printed, exit: once(child, 'close').then(([code]) => code) };
}

test('send reports a result or a mistake as run does', async () => {
  const { url } = await served();
  const cwd = folderWith(FILES);
  const send = (...args) => missiontree(['send', ...args, '--url', url], { cwd });
  const [jammed, typo] = await Promise.all([send('jams.xml', '--set', 'jams=true', '--json'), send('typo.xml')]);
  expect([jammed.code, JSON.parse(jammed.stdout).reason]).toEqual([
    1,
    'jams.xml:2:1 drawer jammed: The drawer is stuck.',
  ]);
  expect([typo.code, typo.stderr]).toEqual([2, expect.stringMatching(/^typo.xml:2:\d+ error unknown-port/)]);
});

test('serve --port needs no file; watch, status and cancel --all reach it', async () => {
  const cwd = folderWith(FILES);
  const host = begin(['serve', '--port', '0'], cwd);
  const url = await host.printed(/http:\/\/127\.0\.0\.1:\d+/);
  const watch = begin(['watch', '--url', url], cwd);
  for (const id of ['first', 'second']) await call(url, 'POST /api/missions', { id, missionPlan: FILES['long.xml'] });
  expect((await missiontree(['status', '--url', url])).stdout).toMatch(
    /simulated robots, 1 queued.*first +Main +default +RUNNING.* nap\nsecond .*QUEUED/s,
  );
  await watch.printed(/first Main RUNNING nap/);

  const { missions } = JSON.parse((await missiontree(['cancel', '--all', '--json', '--url', url])).stdout);
  expect(missions).toMatchObject([
    { id: 'second', status: 'CANCELED', elapsedMs: 0 },
    { id: 'first', status: 'CANCELED' },
  ]);
  await watch.printed(/first Main CANCELED/);
  for (const { child } of [watch, host]) child.kill('SIGTERM');
  expect([await watch.exit, await host.exit]).toEqual([0, 0]);
});

test('run --watch serves its one mission', async () => {
  const run = begin(['run', 'long.xml', '--watch', '--port', '0'], folderWith(FILES));
  const url = await run.printed(/http:\/\/127\.0\.0\.1:\d+/);
  await run.printed(/Running/);
  const [{ id }] = (await call(url, 'GET /api/missions')).json.missions;
  await call(url, `POST /api/missions/${id}/cancel`);
  expect(await run.exit).toBe(130);
});

test("the screen of watch shows a plan's progress, and obeys nothing in a name", () => {
  const mission = { id: 'a', name: 'evil\x1b[2J', status: 'RUNNING', elapsedMs: 0, running: [] };
  const plan = [
    { action: '(move r1 a b)', mark: 'S' },
    { action: '(grasp r1)', mark: 'R' },
  ];
  const picture = {
    title: 'host',
    actions: [],
    page: 0,
    scroll: 0,
    missions: { missions: [mission] },
    timeline: { plan },
  };
  const screen = hostScreen(picture, 24).join('\n');
  expect(screen).not.toContain('\x1b[2J');
  expect(stripVTControlCharacters(screen)).toMatch(/1\/2\n✔ \(move r1 a b\)\n▶ \(grasp r1\)/);
});
