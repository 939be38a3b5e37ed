import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';

test('the Python example fetches', () => {
  const args = ['run', 'examples/leaves/fetch.xml', '--nodes', 'examples/leaves/python/leaves.py', '--json'];
  const { stdout, stderr } = spawnSync(process.execPath, ['dist/cli/main.js', ...args], { encoding: 'utf8' });
  expect(JSON.parse(stdout)).toMatchObject({ status: 'SUCCEEDED', blackboard: { width: 0.04 } });
  expect(stderr).toContain('Stopped at 0.20 m.');
});
