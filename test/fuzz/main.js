// npm run fuzz -- [TARGET]... [--seconds 180] [--seed 1]
// Each target runs for so much CPU time in a process of its own, under a cap on memory. Inputs at fault are kept as files.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { fuzz } from './fuzz.js';
import { targets } from './targets.js';

const HEAP_MEGABYTES = 512;
const MOST_BYTES = 2 ** 30;
const SLOW_MS = 2000;
const HUNG_MS = 60_000;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seconds: { type: 'string', default: '180' },
    seed: { type: 'string', default: '1' },
    in: { type: 'string' },
  },
});
const cpuMs = () => (process.cpuUsage().user + process.cpuUsage().system) / 1000;

async function runTarget(name, folder) {
  const tally = { inputs: 0, accepted: 0, kinds: 0, faults: 0, slowestMs: 0 };
  const report = (input, fault) => {
    const file = join(folder, `${name}-${++tally.faults}`);
    writeFileSync(file, input);
    console.log(`${file}: ${fault.split('\n', 4).join('\n').slice(0, 600)}`);
  };
  let began;
  for await (const { input, outcome, isNew } of fuzz(targets[name], Number(values.seed))) {
    if (!outcome) {
      writeFileSync(join(folder, name), input);
      began = cpuMs();
      continue;
    }
    const now = cpuMs();
    const took = Math.round(now - began);
    if (outcome.fault && isNew) report(input, outcome.fault);
    if (took > Math.max(SLOW_MS, tally.slowestMs)) report(input, `${input.length} characters took ${took} ms.`);
    if (process.memoryUsage.rss() > MOST_BYTES) throw new Error('The process is over its cap on memory.');
    tally.inputs++;
    if (outcome.accepted) tally.accepted++;
    if (isNew) tally.kinds++;
    tally.slowestMs = Math.max(tally.slowestMs, took);
    if (now > Number(values.seconds) * 1000) break;
  }
  console.log(name, JSON.stringify(tally));
  process.exit(tally.faults > 0 ? 3 : 0);
}

async function watchTarget(name, folder) {
  const current = join(folder, name);
  writeFileSync(current, '');
  const node = [...process.execArgv, `--max-old-space-size=${HEAP_MEGABYTES}`, process.argv[1]];
  const args = [name, '--seconds', values.seconds, '--seed', values.seed, '--in', folder];
  const child = spawn(process.execPath, [...node, ...args], { stdio: 'inherit' });
  const watch = setInterval(() => Date.now() - statSync(current).mtimeMs > HUNG_MS && child.kill('SIGKILL'), 1000);
  const [code] = await once(child, 'exit');
  clearInterval(watch);
  if (code !== 0 && code !== 3) console.log(`${current}: It hung, ran out of memory, or ended the process.`);
  if (code !== 0) process.exitCode = 1;
}

const unknown = positionals.find((name) => !Object.hasOwn(targets, name));
if (unknown) {
  console.error(`There is no target "${unknown}". Choose from: ${Object.keys(targets).join(', ')}.`);
  process.exit(2);
}
if (values.in) await runTarget(positionals[0], values.in);
const folder = mkdtempSync(join(tmpdir(), 'missiontree-fuzz-'));
for (const name of positionals.length > 0 ? positionals : Object.keys(targets)) await watchTarget(name, folder);
