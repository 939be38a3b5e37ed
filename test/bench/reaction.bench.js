// How soon a host with a store reacts, idle and under each load that must not delay it.
// npm run bench -- reaction [--seconds=60] [--only=check,reload]
// This process is the client that cancels. The host is a new process for each load, and the load comes from a third.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { call, LOADS, missionOf } from './reaction/loads.js';

export const onRequest = true;

/** Long enough for 1,000 cancels. Of fewer, the 99.9th percentile is the worst one. */
const SECONDS = 60;
const WARM_UP_CANCELS = 10;
/** The host takes 50 requests a second, and a load needs some of them. */
const CANCEL_EVERY_MS = 30;

const next = (child) => once(child, 'message').then(([message]) => message);
const script = (name) => new URL(`./reaction/${name}.js`, import.meta.url);

function summary(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const at = (share) => sorted[Math.ceil(share * sorted.length) - 1];
  return { count: sorted.length, median: at(0.5), p999: at(0.999), worst: at(1) };
}

/** From sending the request to the action's signal. Both processes read the system's monotonic clock. */
async function timeCancel(host, url) {
  const begun = next(host);
  const { id } = await call(url, 'POST /api/missions', { missionPlan: missionOf('<Hold/>') });
  await begun;
  await sleep(Math.random() * CANCEL_EVERY_MS);
  const aborted = next(host);
  const sentAt = Number(process.hrtime.bigint()) / 1e6;
  await call(url, `POST /api/missions/${id}/cancel`);
  return (await aborted) - sentAt;
}

async function measureUnder(name, folder, seconds) {
  const { env, settings } = (await LOADS[name].prepare?.(folder)) ?? {};
  const host = fork(script('host'), [folder, JSON.stringify(settings ?? {})], { env: { ...process.env, ...env } });
  const ended = once(host, 'exit');
  const url = await next(host);
  for (let round = 0; round < WARM_UP_CANCELS; round++) await timeCancel(host, url);
  host.send('begin');
  const load = fork(script('load'), [name, folder, url, String(host.pid)]);
  const rounds = [];
  load.on('message', (round) => rounds.push(round));
  const cancels = [];
  for (const end = performance.now() + 1000 * seconds; performance.now() < end || rounds.length === 0; ) {
    if (load.exitCode) throw new Error(`The load "${name}" has failed.`);
    cancels.push(await timeCancel(host, url));
    await sleep(CANCEL_EVERY_MS / 2);
  }
  host.send('end');
  const { gaps, longestWorkMs } = await next(host);
  load.kill();
  host.send('close');
  await ended;
  return { rounds: rounds.length, gap: summary(gaps), cancel: summary(cancels), longestWorkMs };
}

export async function measure(args = []) {
  const option = (name) => args.find((arg) => arg.startsWith(`--${name}=`))?.split('=')[1];
  const names = option('only')?.split(',') ?? Object.keys(LOADS);
  const folder = mkdtempSync(join(tmpdir(), 'missiontree-'));
  const figures = {};
  try {
    for (const name of names) {
      figures[name] = await measureUnder(name, folder, Number(option('seconds') ?? SECONDS));
      console.error(
        name,
        JSON.stringify(figures[name], (_, value) => (value?.toFixed ? +value.toFixed(1) : value)),
      );
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  return figures;
}

export function report(figures) {
  const cells = ({ count, median, p999, worst }) =>
    [median, p999, worst].map((ms) => ms.toFixed(1).padStart(7)).join('') + `(${count})`.padStart(8);
  console.log(`${'ms: median, 99.9%, worst'.padEnd(18)}${'between looks'.padStart(23)}${'cancel'.padStart(29)}   work`);
  for (const [name, { rounds, gap, cancel, longestWorkMs }] of Object.entries(figures)) {
    const work = longestWorkMs?.toFixed(1) ?? '?';
    console.log(`${`${name} (${rounds})`.padEnd(18)}${cells(gap)}${cells(cancel)}${work.padStart(7)}`);
  }
}
