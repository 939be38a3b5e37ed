// What the journal costs, and whether a host stays level. Options: --missions=N (2,000), --folder=PATH for the store.
import { closeSync, fsyncSync, mkdtempSync, openSync, rmSync, statSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { action, condition, createExecutor, VirtualClock } from 'missiontree';
import { openHost } from 'missiontree/host';
import { navigation, simulatedBase } from 'missiontree/navigation';
import { openStore } from 'missiontree/store';

const ACTIONS = 200;
const LIMIT_MB = 10;

const nodes = [
  action('Act', { run: async () => {} }),
  action('Wait', { run: (_, { sleep }) => sleep(1e9) }),
  condition('Yes', { test: () => true }),
];
const missionOf = (root) => `<root BTCPP_format="4"><BehaviorTree ID="Main">${root}</BehaviorTree></root>`;
const rounded = (value, digits = 1) => Number(value.toFixed(digits));

function cpuMicroseconds() {
  const { user, system } = process.cpuUsage();
  return user + system;
}

/** The peer: what the disk takes to make one page durable. */
function bareSyncMs(folder) {
  const file = openSync(join(folder, 'bare'), 'w');
  const since = performance.now();
  for (let i = 0; i < 2 * ACTIONS; i++) {
    writeSync(file, Buffer.alloc(4096));
    fsyncSync(file);
  }
  closeSync(file);
  return (performance.now() - since) / (2 * ACTIONS);
}

async function journaling(folder) {
  const store = openStore(join(folder, 'journal.db'));
  const { database } = store;
  const clock = new VirtualClock();
  const executor = await createExecutor({ nodes, clock, journal: store.journal() });
  const run = async (actions) => {
    const [cpu, since] = [cpuMicroseconds(), performance.now()];
    await executor.start(missionOf(`<Repeat num_cycles="${actions}"><Act/></Repeat>`)).result;
    return { cpu: cpuMicroseconds() - cpu, ms: performance.now() - since };
  };
  await run(ACTIONS);
  const many = await run(ACTIONS);

  executor.start(missionOf('<ReactiveSequence><Yes/><Wait/></ReactiveSequence>'));
  await clock.sleep(100);
  const changes = () => database.value('PRAGMA data_version');
  const before = changes();
  await clock.sleep(60_000);
  const idle = changes() - before;
  await executor.close();
  store.close();
  return {
    'CPU µs an action': Math.round(many.cpu / ACTIONS),
    'ms an action': rounded(many.ms / ACTIONS, 2),
    'ms for two bare fsyncs': rounded(2 * bareSyncMs(folder), 2),
    'commits in an idle minute': idle,
  };
}

const SHAPES = {
  'actions in a Sequence': (count) => `<Sequence>${'<Act/>'.repeat(count)}</Sequence>`,
  waypoints: (count) =>
    `<FollowWaypoints goals="${Array.from({ length: count }, (_, i) => `${i * 0.4};0;0`).join('|')}"/>`,
};

/** The CPU of both threads for a journaled mission, and for one ten times as long. The least of three rounds each. */
async function growth(folder) {
  const store = openStore(join(folder, 'growth.db'));
  const cpuMs = async (root) => {
    const plugins = [navigation({ robots: { r1: simulatedBase() } })];
    const executor = await createExecutor({ nodes, plugins, clock: new VirtualClock(), journal: store.journal() });
    const since = cpuMicroseconds();
    const { status, reason } = await executor.on('log', () => {}).start(missionOf(root)).result;
    if (status !== 'SUCCEEDED') throw new Error(reason);
    const ms = (cpuMicroseconds() - since) / 1000;
    await executor.close();
    return ms;
  };
  const least = async (root) => Math.min(await cpuMs(root), await cpuMs(root), await cpuMs(root));
  const rows = {};
  for (const [name, rootOf] of Object.entries(SHAPES)) {
    const [long, short] = [await least(rootOf(1500)), await least(rootOf(150))];
    rows[name] = { 'CPU ms for 150': rounded(short), 'for 1,500': rounded(long), times: rounded(long / short) };
  }
  store.close();
  return rows;
}

/** The best of five rounds. */
function listingMicroseconds(history) {
  const rounds = Array.from({ length: 5 }, () => {
    const since = cpuMicroseconds();
    for (let i = 0; i < 40; i++) history.list();
    return (cpuMicroseconds() - since) / 40;
  });
  return Math.round(Math.min(...rounds));
}

async function soak(folder, missions) {
  const file = join(folder, 'host.db');
  const settings = { store: file, history: { maxMegabytes: LIMIT_MB }, log: { file: join(folder, 'host.log') } };
  const host = await openHost(settings, { clock: new VirtualClock({ startAt: Date.now() }) });
  const executor = host.executor();
  await executor.load({ name: 'bench', nodes });
  host.store.library.save('errand', missionOf('<Sequence><Yes/><Act/></Sequence>'));
  const samples = [];
  for (let done = 1; done <= missions; done++) {
    // One in ten comes as XML of its own, as from a client.
    const command = done % 10 ? { tree: 'errand' } : { missionPlan: missionOf(`<Act name="job ${done}"/>`) };
    const { status, reason } = await executor.submit(command).result;
    if (status !== 'SUCCEEDED') throw new Error(reason);
    if (done % (missions / 10) !== 0) continue;
    globalThis.gc();
    await nextTurn();
    const { heapUsed, rss } = process.memoryUsage();
    samples.push({
      missions: done,
      'heap MB': rounded(heapUsed / 1e6),
      'resident MB': rounded(rss / 1e6),
      [`file MB (limit ${LIMIT_MB})`]: rounded(statSync(file).size / 1e6, 2),
      'its log MB': rounded(statSync(`${file}-wal`).size / 1e6, 2),
      'listing µs': listingMicroseconds(host.store.history),
    });
  }
  await host.close();
  return samples;
}

export async function measure(options) {
  const option = (name) => options.find((each) => each.startsWith(`--${name}=`))?.split('=')[1];
  const folder = mkdtempSync(join(option('folder') ?? tmpdir(), 'missiontree-'));
  try {
    return {
      journaling: await journaling(folder),
      growth: await growth(folder),
      host: await soak(folder, Number(option('missions') ?? 2000)),
    };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function report({ journaling, growth, host }) {
  console.table(journaling);
  console.table(growth);
  console.table(host);
}
