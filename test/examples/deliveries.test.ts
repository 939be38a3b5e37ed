import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../cli-process.js';

/** Runs the example to its end, or until it has printed this line. */
function run(store, lastLine = '') {
  const killer = `import { writeSync } from 'node:fs';
    console.log = (line) => { writeSync(1, line + '\\n'); if (line === '${lastLine}') process.kill(process.pid, 'SIGKILL'); };`;
  const args = ['--import', 'tsx', '--import', `data:text/javascript,${encodeURIComponent(killer)}`];
  return new Promise((resolve) => {
    execFile(process.execPath, [...args, 'examples/deliveries.ts', store], (error, stdout, stderr) =>
      resolve([...stdout.trim().split('\n'), ...(error ? [error.signal ?? stderr] : [])]),
    );
  });
}

test('each parcel is delivered once, across a recharge and a SIGKILL', async () => {
  const store = join(folderWith(), 'deliveries.db');
  expect(await run(store, 'heavy')).toEqual(['delivered a', 'recharged', 'heavy', 'SIGKILL']);
  const rest = await run(store);
  expect(rest.filter((line) => line.startsWith('delivered'))).toEqual(['delivered b', 'delivered c', 'delivered d']);
  expect(rest.at(-1)).toBe('SUCCEEDED');
});
