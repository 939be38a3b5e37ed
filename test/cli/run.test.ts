import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { cliPath, folderWith, missiontree } from '../cli-process.js';
import { missionOf } from '../run-tree.js';

const nodes = `
  import { action, output } from 'missiontree';
  export const enums = { LOUD: 2 };
  export const Weigh = action('Weigh', {
    ports: { grams: output.unknown() },
    async run(_, { sleep }) {
      console.log('chatter');
      process.stdout.write('...');
      await sleep(60_000);
      return { grams: 10n ** 20n };
    },
  });
  export default [action('Hold', { run: (_, { signal }) => new Promise((resolve) => {
    console.error('holding');
    signal.addEventListener('abort', () => setImmediate(() => resolve(console.error('braked'))));
  }) })];`;

test("Nav2's first example runs as it is", async () => {
  const goals = ['10;11', '20;21', '30;31'].map(
    (xy) => `<NavigateToPose position="${xy};0.0" orientation="0.7071;0;0.7071;0"/>`,
  );
  const xml = `<root main_tree_to_execute="MainTree"><BehaviorTree ID="MainTree">
    <SequenceStar name="root">${goals.join('')}</SequenceStar></BehaviorTree></root>`;
  const { code, stdout, stderr } = await missiontree(['run', 'first.xml', '--virtual'], {
    cwd: folderWith({ 'first.xml': xml }),
  });
  expect([code, stdout]).toEqual([0, expect.stringMatching(/^SUCCEEDED after/)]);
  expect(stderr).toContain('simulated robot');
  expect(stderr.match(/heading/g)?.length).toBeGreaterThan(0);
});

test('--json prints one value and nothing else, with --set, --tree and --nodes', async () => {
  const other = '<BehaviorTree ID="Other"><Weigh grams="{g}" _post="n += LOUD"/></BehaviorTree>';
  const cwd = folderWith({ 'm.xml': missionOf('<AlwaysFailure/>', other), 'nodes.mjs': nodes });
  const flags = '--virtual --json --tree Other --nodes nodes.mjs --set n=1 --set shelf=007 --set eq=a=b';
  const { stdout } = await missiontree(['run', 'm.xml', ...flags.split(' ')], { cwd });
  const blackboard = { n: 3, shelf: '007', eq: 'a=b', g: '100000000000000000000' };
  expect(JSON.parse(stdout)).toEqual({ status: 'SUCCEEDED', reason: null, elapsedMs: 60_000, blackboard });
});

test('a FAILED mission exits with 1, and one that cannot be used with 2', async () => {
  const cwd = folderWith({ 'fails.xml': missionOf('<AlwaysFailure/>'), 'typo.xml': missionOf('<Slep/>') });
  const [fails, typo] = await Promise.all(['fails.xml', 'typo.xml'].map((file) => missiontree(['run', file], { cwd })));
  expect([fails.code, typo.code]).toEqual([1, 2]);
  expect(typo.stderr).toMatch(/^typo.xml:1:\d+ error unknown-node: .* Did you mean "Sleep"\?\n$/);
});

test.each(['SIGINT', 'SIGTERM'])('%s stops the action before the process ends with 130', async (signal) => {
  const cwd = folderWith({ 'm.xml': missionOf('<Hold/>'), 'nodes.mjs': nodes });
  const child = spawn(process.execPath, [cliPath, 'run', 'm.xml', '--nodes', 'nodes.mjs'], { cwd });
  let errors = '';
  child.stderr.on('data', (text) => {
    errors += text;
    if (String(text).includes('holding')) child.kill(signal);
  });
  expect((await once(child, 'close'))[0]).toBe(130);
  expect(errors).toContain('braked');
});

test('examples/task-client.ts shows all three results', () => {
  const lines = String(execFileSync(process.execPath, ['--import', 'tsx', 'examples/task-client.ts'])).split('\n');
  expect(lines.filter((line) => /^[A-Z]/.test(line)).map((line) => line.split(/\W/)[0])).toEqual([
    'SUCCEEDED',
    'FAILED',
    'FAILED',
    'CANCELED',
  ]);
});

test('an error that nothing catches stops the action before the process ends', async () => {
  const stray = `${nodes}
    export const Stray = action('Stray', { run: async () => void setImmediate(() => { throw new Error('Port closed.'); }) });`;
  const cwd = folderWith({ 'm.xml': missionOf('<Parallel><Hold/><Stray/></Parallel>'), 'nodes.mjs': stray });
  const { code, stdout, stderr } = await missiontree(['run', 'm.xml', '--nodes', 'nodes.mjs', '--json'], { cwd });
  expect([code, JSON.parse(stdout).reason]).toEqual([1, expect.stringContaining('uncaught-error: Port closed.')]);
  expect(stderr).toContain('braked');
});

test('a path that leads through a file is one that does not exist', async () => {
  const { code, stderr } = await missiontree(['migrate', 'm.xml/m.xml'], { cwd: folderWith({ 'm.xml': '' }) });
  expect([code, stderr]).toEqual([2, 'm.xml/m.xml error file-not-found: There is no such file. Check the path.\n']);
});
