// The host of reaction.bench.js: a guarded mission on the real clock, with a store and the HTTP API.
import { existsSync, openSync, readSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { action, condition } from 'missiontree';
import { serveConsole } from 'missiontree/console';
import { openHost } from 'missiontree/host';
import { missionOf } from './loads.js';

const [folder, given] = process.argv.slice(2);
const { executor: own, ...settings } = JSON.parse(given);
const SCHEDSTAT = '/proc/thread-self/schedstat';

let gaps = [];
let lookedAt;
const Guard = condition('Guard', {
  test() {
    const now = performance.now();
    if (lookedAt) gaps.push(now - lookedAt);
    lookedAt = now;
    return true;
  },
});
const Hold = action('Hold', {
  run: (_, { signal }) =>
    new Promise((resolve) => {
      signal.addEventListener('abort', () => {
        const abortedAt = Number(process.hrtime.bigint()) / 1e6;
        process.send(abortedAt);
        resolve();
      });
      process.send('begun');
    }),
});

/** The most CPU time that this thread spends between two turns of its timers. Only Linux tells it. */
let longestWorkMs;
function watchWork() {
  if (!existsSync(SCHEDSTAT)) return;
  const [file, buffer] = [openSync(SCHEDSTAT), Buffer.alloc(100)];
  const usedMs = () => Number.parseInt(buffer.toString('latin1', 0, readSync(file, buffer, 0, 100, 0)), 10) / 1e6;
  let before = usedMs();
  setInterval(() => {
    const now = usedMs();
    longestWorkMs = Math.max(longestWorkMs ?? 0, now - before);
    before = now;
  }, 1).unref();
}

const host = await openHost({
  store: join(folder, 'plain.db'),
  log: { file: join(folder, 'host.log') },
  executors: { default: { concurrency: 3, ...own } },
  ...settings,
});
await host.executor().load({ name: 'bench', nodes: [Guard, Hold] });
const missionPlan = missionOf('<ReactiveSequence><Guard/><Sleep msec="86400000"/></ReactiveSequence>');
host.executor().submit({ missionPlan, name: 'guarded' });

process.on('SIGHUP', async () => {
  await host.reload();
  writeFileSync(join(folder, 'reloaded'), '');
});
process.on('message', async (order) => {
  if (order === 'begin') {
    gaps = [];
    watchWork();
  } else if (order === 'end') {
    process.send({ gaps, longestWorkMs });
  } else {
    await host.executor().commands.cancelAll('The benchmark is over.');
    await host.close();
    process.exit();
  }
});
process.on('disconnect', () => process.exit());
process.send((await serveConsole(host)).url);
