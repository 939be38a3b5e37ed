import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { cliPath, folderWith } from '../cli-process.js';
import { missionOf } from '../run-tree.js';

const HOOKS = `import { appendFileSync } from 'node:fs';
export const load = (url, context, next) => (appendFileSync('loaded', url + '\\n'), next(url, context));`;

test.each(['check', 'run'])('%s of a mission of built-in nodes loads no plugin and no package', async (command) => {
  const cwd = folderWith({
    'one.xml': missionOf('<AlwaysSuccess/>'),
    'hooks.mjs': HOOKS,
    'register.mjs': "import { register } from 'node:module'; register('./hooks.mjs', import.meta.url);",
  });
  await promisify(execFile)(process.execPath, ['--import', './register.mjs', cliPath, command, 'one.xml'], { cwd });
  const files = readFileSync(join(cwd, 'loaded'), 'utf8').match(/^file:.*/gm);
  expect(files.filter((file) => !/\/dist\/(chunks|cli)\/[^/]+$/.test(file) || file.includes('node_modules'))).toEqual(
    [],
  );
  expect(files.length).toBeLessThanOrEqual(12);
  const code = files.map((file) => readFileSync(new URL(file), 'utf8')).join('');
  expect(code).not.toMatch(/#region src\/(navigation|kinematics|planning|scheduling|recovery|ros|store|console)\//);
});
