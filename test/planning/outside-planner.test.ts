// Shell scripts stand in for planner programs.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { outsidePlanner } from 'missiontree/planning';
import { expect, test, vi } from 'vitest';
import { folderWith } from '../cli-process.js';
import { ROOMS } from './rig.js';
import { readTask } from './solve-here.js';

const { domain, problem } = readTask(...ROOMS);
const run = (script, args = [], options = {}) =>
  outsidePlanner({ command: 'sh', args: ['-c', script, ...args] }).plan(domain, problem, options);

test('a plan is taken from the output or from the last plan file, and gets its cost from the validator', async () => {
  const printed = await run('grep -q "(way a b)" "$0" && echo "thinking (hard)" && echo "(GO r1 a b)"', ['{problem}']);
  expect(printed).toMatchObject({ status: 'solved', cost: 1, steps: [{ action: 'go', args: ['r1', 'a', 'b'] }] });
  const anytime = 'echo "(go r1 a labd) (go r1 labd b)" > "$0.9"; echo "(go r1 a b)" > "$0.10"';
  expect(await run(anytime, ['{plan}'], { maxMegabytes: 500 })).toMatchObject({ cost: 1 });
});

test('no plan, a limit, a wrong plan, a crash and a missing program are told apart', async () => {
  expect(await run('echo "The goal fact:"; echo "(at r1 b)"; echo "is unsolvable"; exit 1')).toMatchObject({
    status: 'unsolvable',
  });
  expect(await run('sleep 60', [], { timeLimitMs: 1 })).toMatchObject({ status: 'timeout', limit: 'time' });
  await expect(run('echo "(go r1 b a)"')).rejects.toThrow('sh gave a plan that is not valid');
  await expect(run('echo "$0" >&2; exit 3', ['$(a); b'])).rejects.toThrow(
    'sh ended with status 3 and gave no plan:\n$(a); b',
  );
  for (const options of [{}, { maxMegabytes: 500 }]) {
    await expect(outsidePlanner({ command: 'no-such-planner' }).plan(domain, problem, options)).rejects.toThrow(
      'planner-not-found',
    );
  }
});

test('a plan that the time limit cuts short is a timeout', async () => {
  for (const [script, args] of [
    ['echo "(go r1 a labd)"; sleep 60', []],
    ['printf "(go r1 a" > "$0"; sleep 60', ['{plan}']],
  ]) {
    expect(await run(script, args, { timeLimitMs: 200 })).toMatchObject({ status: 'timeout', limit: 'time' });
  }
});

test('a cancel kills the program and its children, and leaves no files', async () => {
  const note = join(folderWith(), 'note');
  const stop = new AbortController();
  // The child holds the output open, so the call can end only when that is dead too.
  const call = run('sleep 600 & pwd > "$0"; wait', [note], { signal: stop.signal });
  await vi.waitFor(() => expect(readFileSync(note, 'utf8')).not.toBe(''), { timeout: 30_000 });
  stop.abort('enough');
  await expect(call).rejects.toBe('enough');
  expect(existsSync(readFileSync(note, 'utf8').trim())).toBe(false);
});
