import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { cliPath, folderWith, missiontree } from '../cli-process.js';
import { missionOf } from '../run-tree.js';

const node = (args, cwd = '.') => promisify(execFile)(process.execPath, args, { cwd });

test('a module of nodes may be TypeScript, with nothing installed beside it', async () => {
  const cwd = folderWith({
    'm.xml': missionOf('<Lift to="HIGH" mark="{mark}"/>'),
    'levels.ts': 'export enum Level { LOW, HIGH }\nexport interface Unused {}',
    'nodes.ts': `import { input, output, syncAction } from 'missiontree';
      import { planarPose } from 'missiontree/navigation';
      import { Level, Unused } from './levels.js';
      export const enums = Level;
      export const Lift = syncAction('Lift', {
        ports: { to: input.integer(), mark: output.number() },
        run: ({ to }: { to: Level }) => ({ mark: planarPose(await0 + to, 0).position.x }),
      });
      const await0: number = await Promise.resolve(6);`,
    'broken.ts': 'export const a: = 1;',
  });
  const [good, bad] = await Promise.all(
    ['nodes.ts', 'broken.ts'].map((file) => missiontree(['run', 'm.xml', '--nodes', file, '--json'], { cwd })),
  );
  expect(JSON.parse(good.stdout)).toMatchObject({ status: 'SUCCEEDED', blackboard: { mark: 7 } });
  expect(bad).toMatchObject({ code: 2, stderr: expect.stringMatching(/bad-module: .*broken\.ts:1:/) });
});

test('init writes a project in TypeScript that compiles, checks and passes its test', async () => {
  const cwd = folderWith();
  expect(await missiontree(['init', '--typescript'], { cwd })).toMatchObject({ code: 0 });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(resolve('.'), join(cwd, 'node_modules/missiontree'));
  for (const name of ['vitest', '@types']) symlinkSync(resolve('node_modules', name), join(cwd, 'node_modules', name));
  const commands = [['node_modules/typescript/bin/tsc'], [cliPath, 'check'], ['node_modules/vitest/vitest.mjs', 'run']];
  const [, checked, tested] = await Promise.all(commands.map(([bin, ...args]) => node([resolve(bin), ...args], cwd)));
  expect(checked.stdout).toContain('no problems');
  expect(tested.stdout).toContain('2 passed');
});

test("init leaves a project's own package.json alone, and says what to install", async () => {
  const cwd = folderWith({ 'package.json': '{}' });
  expect((await missiontree(['init', '--typescript'], { cwd })).stdout).toContain('npm install -D @types/node');
  expect(readFileSync(join(cwd, 'package.json'), 'utf8')).toBe('{}');
});

test('on a Node that is too old, the command says so in one line', async () => {
  const old = "data:text/javascript,Object.defineProperty(process.versions, 'node', { value: '18.19.1' })";
  await expect(node(['--import', old, cliPath, '--help'])).rejects.toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/^missiontree needs Node 20 or later, and this is Node 18\.19\.1\..*\n$/),
  });
  expect(readFileSync(cliPath, 'utf8')).not.toMatch(/^import |await|\?[.?]/m);
});
