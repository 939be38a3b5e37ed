// What the operating system sees of a journaled run. It needs strace.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { cliPath, folderWith } from '../cli-process.js';
import { missionOf } from '../run-tree.js';

test("each action's entry is synced before the action begins, by another thread than the one that ticks", () => {
  const steps = ['AsyncOnce', 'SyncOnce', 'PolledOnce', 'AsyncAgain'].map((type) => `<${type} name="${type}"/>`);
  const cwd = folderWith({ 'm.xml': missionOf(`<Sequence>${steps.join('')}</Sequence>`) });
  const run = ['run', 'm.xml', '--store', 'robot.db', '--nodes', resolve('test/store/ledger-nodes.js')];
  const trace = ['-f', '-y', '--seccomp-bpf', '-o', 'trace', '-e', 'trace=fsync,fdatasync,write,pwrite64'];
  execFileSync('strace', [...trace, process.execPath, cliPath, ...run, '--set', 'round=1', '--set', 'ledger=ledger'], {
    cwd,
    stdio: 'ignore',
  });
  const calls = readFileSync(join(cwd, 'trace'), 'utf8')
    .split('\n')
    .flatMap((line) => {
      const [, thread, name, file] = /^(\d+) +(\w+)\(\d+<[^>]*\/(robot\.db-wal|ledger)>/.exec(line) ?? [];
      if (file === 'ledger') return { thread, what: line.includes('"begin') ? 'begin' : 'end' };
      return file ? { thread, what: name.endsWith('sync') ? 'sync' : 'write' } : [];
    });
  const begins = calls.flatMap(({ what }, index) => (what === 'begin' ? index : []));
  expect(begins.map((index) => `${calls[index - 2].what} ${calls[index - 1].what}`)).toEqual(
    Array(4).fill('write sync'),
  );
  const ticking = calls[begins[0]].thread;
  const whileRunning = calls.slice(begins[0], begins[3]).filter(({ thread }) => thread === ticking);
  expect(new Set(whileRunning.map(({ what }) => what))).toEqual(new Set(['begin', 'end']));
});
