// What a mission costs beside its ticks: garbage, starting, waiting, and the way from a cancel to the signal.
import { setTimeout as sleep } from 'node:timers/promises';
import { action, createExecutor, parseMission } from 'missiontree';
import { withTicker } from './tick.bench.js';
import { blackboard, cpuNanoseconds, nodes, onReference, tickTrees, timeOf } from './tick-trees.js';

const heap = () => process.memoryUsage().heapUsed;

/** The median of nine rounds, since a collection within a round makes the heap shrink. */
function bytesPerTick(tick) {
  timeOf(tick);
  const rounds = Array.from({ length: 9 }, () => {
    const before = heap();
    for (let i = 0; i < 1000; i++) tick();
    return (heap() - before) / 1000;
  });
  return Math.floor(rounds.sort((a, b) => a - b)[4]);
}

async function starting({ file, xml, definition }) {
  const executor = await createExecutor({ nodes });
  const start = (source) => {
    const { runtime } = executor.start(source, { blackboard });
    runtime.pacer.stop();
    runtime.observer.end({ status: 'CANCELED' });
  };
  const micros = (nanoseconds) => nanoseconds && Math.round(nanoseconds / 1000);
  return {
    'bytes a tick': await withTicker(definition, bytesPerTick),
    'start µs': micros(timeOf(() => start(definition))),
    'first start µs': micros(timeOf(() => start({ ...definition }))),
    'from XML µs': micros(timeOf(() => start(xml))),
    'BehaviorTree.CPP load µs': micros(onReference(file)?.load),
  };
}

async function waiting(count) {
  let abortedAt = 0;
  const Wait = action('Wait', {
    run: (_, { signal }) =>
      new Promise((resolve) => {
        signal.addEventListener('abort', () => {
          abortedAt = performance.now();
          resolve();
        });
      }),
  });
  const definition = parseMission(`<root BTCPP_format="4"><BehaviorTree ID="Ten">
    <Sequence><Yes/><Script code="n := 1"/><Fallback><No/><RetryUntilSuccessful num_attempts="3">
      <Sequence><AddOne in="{n}" out="{n}"/><Wait/></Sequence>
    </RetryUntilSuccessful></Fallback><Yes/></Sequence></BehaviorTree></root>`);
  const executor = await createExecutor({ nodes: [...nodes, Wait] });
  globalThis.gc();
  const before = heap();
  const missions = Array.from({ length: count }, () => executor.start(definition));
  await sleep(500);
  globalThis.gc();
  const bytes = (heap() - before) / count;
  await sleep(500);
  const idleSince = cpuNanoseconds();
  await sleep(2000);
  const idle = (cpuNanoseconds() - idleSince) / 2e9;
  const delays = missions.map((mission) => {
    const canceledAt = performance.now();
    mission.cancel();
    return abortedAt - canceledAt;
  });
  await executor.close();
  delays.sort((a, b) => a - b);
  return {
    missions: count,
    'kB each': Number((bytes / 1000).toFixed(1)),
    '% of a core': Number((idle * 100).toFixed(3)),
    'cancel to signal, median µs': Math.round(delays[count >> 1] * 1000),
    'cancel to signal, 99th percentile µs': Math.round(delays[Math.floor(count * 0.99)] * 1000),
  };
}

export async function measure() {
  const trees = {};
  for (const tree of tickTrees()) trees[tree.name] = await starting(tree);
  return { trees, waiting: await waiting(10_000) };
}

export function report({ trees, waiting }) {
  console.table(trees);
  console.table(waiting);
}
