import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';

test('every benchmark can be loaded from the build', () => {
  const files = readdirSync('test/bench').filter((file) => file.endsWith('.bench.js'));
  const program = `for (const file of ${JSON.stringify(files)}) console.log(typeof (await import('./' + file)).measure);`;
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', program], {
    cwd: 'test/bench',
    encoding: 'utf8',
  });
  expect(output).toBe('function\n'.repeat(files.length));
});
