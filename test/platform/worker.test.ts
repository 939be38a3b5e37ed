import { mkdtempSync, rmSync } from 'node:fs';
import { getPriority, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { afterAll, expect, test } from 'vitest';
import { runInWorker } from '../../src/platform/worker.js';
import { InputError } from '../../src/text/diagnostic.js';

// A worker cannot load TypeScript.
const outfile = join(mkdtempSync(join(tmpdir(), 'missiontree-')), 'job.mjs');
buildSync({ entryPoints: ['test/platform/fixtures/job.js'], outfile, bundle: true, platform: 'node', format: 'esm' });
afterAll(() => rmSync(dirname(outfile), { recursive: true }));
const job = pathToFileURL(outfile);

test('a job reports progress, and the next small job gets the same worker', async () => {
  const progress = [];
  const first = await runInWorker(job, 'a', { onProgress: (text) => progress.push(text) });
  expect(await runInWorker(job, 'b')).toBe(first);
  expect(progress).toEqual(['began a']);
});

test.runIf(process.platform === 'linux')('a job gives way to the thread that ticks', async () => {
  const before = getPriority();
  expect(await runInWorker(job, 'priority')).toBe(Math.max(before, 10));
  expect(getPriority()).toBe(before);
});

test('a signal ends a job that never yields', async () => {
  const stop = new AbortController();
  const run = runInWorker(job, 'spin', { signal: stop.signal, onProgress: () => stop.abort('enough') });
  await expect(run).rejects.toBe('enough');
});

test('limits of time and memory are named', async () => {
  await expect(runInWorker(job, 'spin', { timeLimitMs: 1 })).rejects.toMatchObject({ limit: 'time' });
  await expect(runInWorker(job, 'hoard', { maxMegabytes: 16 })).rejects.toMatchObject({ limit: 'memory' });
});

test('what a job throws keeps its kind', async () => {
  await expect(runInWorker(job, 'refuse')).rejects.toBeInstanceOf(InputError);
  await expect(runInWorker(job, 'break')).rejects.toThrow(RangeError);
});
