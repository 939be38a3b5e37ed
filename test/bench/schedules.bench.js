// How late a run starts on the real clock, and what 10,000 idle schedules cost, beside croner's own timers.
import { execFileSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { Cron } from 'croner';
import { createExecutor, parseMission, syncAction } from '../../dist/index.js';
import { libraryRunner, Scheduler } from '../../dist/scheduling/index.js';

const COUNT = 10_000;
const IDLE_MS = 4000;
const RUNS = 20;

async function idlePercent() {
  globalThis.gc?.();
  await sleep(500);
  const before = process.cpuUsage();
  await sleep(IDLE_MS);
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 10 / IDLE_MS;
}

function cpuMsOf(work) {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

/** The most memory, in MB, of a new process that makes as many schedules. `when` is the code of the trigger of number `i`. */
function peakMbWith(when) {
  const code = `import { Scheduler } from '${new URL('../../dist/scheduling/index.js', import.meta.url)}';
    const scheduler = new Scheduler({ missions: { has: () => true } });
    for (let i = 0; i < ${COUNT}; i++) scheduler.create({ name: 'a', missions: ['a'], when: ${when} });
    console.log(process.resourceUsage().maxRSS / 1024);`;
  return Number(execFileSync(process.execPath, ['--input-type=module', '-e', code]));
}

export async function measure() {
  const starts = [];
  const executor = await createExecutor({ nodes: [syncAction('Note', { run: () => void starts.push(Date.now()) })] });
  const library = new Map([
    ['note', parseMission('<root BTCPP_format="4"><BehaviorTree ID="Note"><Note/></BehaviorTree></root>')],
  ]);
  const scheduler = new Scheduler({ missions: libraryRunner(executor, library) }).start();
  const add = (date) =>
    scheduler.create({
      name: 'note',
      missions: ['note'],
      when: { mode: 'daily', at: new Date(date).toISOString().slice(11, 23) },
    });
  const later = Array.from({ length: COUNT }, (_, index) => new Date(Date.now() + 3_600_000 + index * 5000));

  const createMs = cpuMsOf(() => later.forEach(add));
  const idle = await idlePercent();
  const dues = Array.from({ length: RUNS }, (_, index) => Date.now() + 300 + index * 97);
  dues.forEach(add);
  while (starts.length < RUNS) await sleep(200);
  const lateness = starts.map((start, index) => start - dues[index]).sort((a, b) => a - b);
  await scheduler.stop();
  await executor.close();

  let jobs = [];
  const patterns = later.map((date) => `${date.getUTCSeconds()} ${date.getUTCMinutes()} ${date.getUTCHours()} * * *`);
  const cronerCreateMs = cpuMsOf(() => {
    jobs = patterns.map((pattern) => new Cron(pattern, { utcOffset: 0 }, () => {}));
  });
  for (const job of jobs) job.stop();
  return {
    idlePercent: idle,
    medianLateMs: lateness[RUNS / 2],
    worstLateMs: lateness[RUNS - 1],
    createMs,
    cronerCreateMs,
    cronMb: peakMbWith("{ mode: 'cron', cron: [i % 60, i % 23, 1 + (i % 29), '* *'].join(' ') }"),
    dailyMb: peakMbWith("{ mode: 'daily', at: '07:00' }"),
  };
}

export function report({ idlePercent, medianLateMs, worstLateMs, createMs, cronerCreateMs, cronMb, dailyMb }) {
  console.log(
    `a process with ${COUNT} cron patterns peaks at ${cronMb.toFixed(0)} MB, with daily times ${dailyMb.toFixed(0)} MB`,
  );
  console.log(`${COUNT} schedules idle at ${idlePercent.toFixed(3)}% of a core`);
  console.log(
    `among them, a mission's first action began ${medianLateMs} ms after its time (worst of ${RUNS}: ${worstLateMs} ms)`,
  );
  console.log(
    `creating them took ${createMs.toFixed(0)} ms of CPU, ${(createMs / cronerCreateMs).toFixed(2)} times croner's`,
  );
}
