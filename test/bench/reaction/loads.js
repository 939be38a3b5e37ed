// The loads of reaction.bench.js. `prepare` writes files and gives the host's settings; `round` is repeated meanwhile.
import { execFile, execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { createExecutor, VirtualClock } from 'missiontree';
import { openStore } from 'missiontree/store';

const cli = fileURLToPath(new URL('../../../dist/cli/main.js', import.meta.url));
const MAP_CELLS = 8192;
const BLOCKS = 60;

export const missionOf = (root) => `<root BTCPP_format="4"><BehaviorTree ID="Main">${root}</BehaviorTree></root>`;
const sequenceOf = (count, value = 1) => `<Sequence>${`<Script code="a:=${value}"/>`.repeat(count)}</Sequence>`;
const steps = (count, value) => missionOf(sequenceOf(count, value));

export async function call(url, line, body) {
  const [method, path] = line.split(' ');
  const headers = { 'Content-Type': 'application/json' };
  const response = await fetch(url + path, { method, headers, body: body && JSON.stringify(body) });
  if (!response.ok) throw new Error(`${line}: ${await response.text()}`);
  return response.json();
}

/** Runs a mission to its end, which must be the expected one, or else the load was not what it is named for. */
async function runOn(url, root, expected) {
  const { id } = await call(url, 'POST /api/missions', { missionPlan: missionOf(root) });
  for (;;) {
    await sleep(200);
    const { status, reason = '' } = await call(url, `GET /api/missions/${id}`);
    if (expected.test(`${status} ${reason}`)) return;
    if (['SUCCEEDED', 'FAILED', 'CANCELED'].includes(status)) throw new Error(`${status}: ${reason}`);
  }
}

async function withLongRun(folder) {
  const file = join(folder, 'long.db');
  if (!existsSync(file)) {
    const store = openStore(file, { maxMegabytes: 2000 });
    const executor = await createExecutor({
      journal: store.journal(),
      clock: new VirtualClock({ startAt: Date.now() }),
    });
    await executor.start(missionOf('<Repeat num_cycles="1000000"><AlwaysSuccess/></Repeat>'), { id: 'long' }).result;
    await executor.close();
    store.close();
  }
  return { settings: { store: file } };
}

function writeMissions(folder, value) {
  mkdirSync(join(folder, 'missions'), { recursive: true });
  for (let index = 0; index < 1000; index++) writeFileSync(join(folder, `missions/m${index}.xml`), steps(30, value));
}

/** Walls across the floor, each with a gap at the other end. */
function withLargestMap(folder) {
  const cells = Buffer.alloc(MAP_CELLS ** 2, 254);
  for (let wall = 1; wall < 8; wall++) {
    const start = wall * 1024 * MAP_CELLS + (wall % 2) * 100;
    cells.fill(0, start, start + MAP_CELLS - 100);
  }
  writeFileSync(join(folder, 'map.pgm'), Buffer.concat([Buffer.from(`P5\n${MAP_CELLS} ${MAP_CELLS}\n255\n`), cells]));
  const thresholds = 'negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.25';
  writeFileSync(join(folder, 'map.yaml'), `image: map.pgm\nresolution: 0.05\norigin: [-5, -5, 0]\n${thresholds}`);
  return { settings: { executor: { map: join(folder, 'map.yaml') } } };
}

/** Two blocks on each other: a search finds out that there is no plan only by trying every state. */
function withEndlessSearch(folder) {
  const blocks = Array.from({ length: BLOCKS }, (_, index) => `b${index}`);
  const [domain, problem] = [join(folder, 'domain.pddl'), join(folder, 'problem.pddl')];
  writeFileSync(
    domain,
    `(define (domain blocks) (:requirements :strips) (:predicates (on ?a ?b) (clear ?a) (down ?a))
      (:action stack :parameters (?a ?b) :precondition (and (clear ?a) (clear ?b) (down ?a))
        :effect (and (on ?a ?b) (not (clear ?b)) (not (down ?a))))
      (:action unstack :parameters (?a ?b) :precondition (and (clear ?a) (on ?a ?b))
        :effect (and (down ?a) (clear ?b) (not (on ?a ?b)))))`,
  );
  const facts = blocks.map((block) => `(clear ${block}) (down ${block})`).join(' ');
  writeFileSync(
    problem,
    `(define (problem ring) (:domain blocks) (:objects ${blocks.join(' ')}) (:init ${facts})
      (:goal (and (on b0 b1) (on b1 b0))))`,
  );
  return { settings: { executor: { domain, problem } } };
}

/** Needs Linux and a C compiler. */
function withSlowSync(folder) {
  const library = join(folder, 'slow-sync.so');
  execFileSync('cc', ['-shared', '-fPIC', '-o', library, fileURLToPath(new URL('slow-sync.c', import.meta.url))]);
  return { env: { LD_PRELOAD: library } };
}

const read = (url) => new Promise((resolve, reject) => get(url, resolve).on('error', reject));

export const LOADS = {
  idle: { round: () => sleep(1000) },
  check: { round: ({ url }) => call(url, 'POST /api/check', { xml: steps(10_000) }) },
  rehearsal: { round: ({ url }) => call(url, 'POST /api/rehearse', { xml: steps(10_000) }) },
  sent: { round: ({ url }) => runOn(url, `<Fallback><AlwaysSuccess/>${sequenceOf(10_000)}</Fallback>`, /^SUCCEEDED/) },
  save: { round: ({ url, round }) => call(url, 'PUT /api/library/long', { xml: steps(10_000, round) }) },
  status: { prepare: withLongRun, round: ({ url }) => call(url, 'GET /api/missions/long').then(() => sleep(100)) },
  replay: {
    prepare: withLongRun,
    async round({ url }) {
      const response = await read(`${url}/api/history/long`);
      if (response.statusCode !== 200) throw new Error(`The replay gave ${response.statusCode}.`);
      for await (const _ of response);
    },
  },
  export: {
    prepare: withLongRun,
    round({ folder }) {
      const args = ['history', 'long', '--store', join(folder, 'long.db'), '--out', join(folder, 'long.csv')];
      return promisify(execFile)(process.execPath, [cli, ...args]);
    },
  },
  reload: {
    prepare(folder) {
      writeMissions(folder, 0);
      return { settings: { store: join(folder, 'library.db'), missions: [join(folder, 'missions')] } };
    },
    async round({ folder, pid, round }) {
      writeMissions(folder, round);
      rmSync(join(folder, 'reloaded'), { force: true });
      process.kill(pid, 'SIGHUP');
      while (!existsSync(join(folder, 'reloaded'))) await sleep(20);
    },
  },
  ik: {
    round({ url }) {
      const miss = '<Inverter><SolveIK goal="0.1;0;0.05;0;0;0"/></Inverter>';
      return runOn(url, `<Repeat num_cycles="10">${miss}</Repeat>`, /^SUCCEEDED/);
    },
  },
  map: {
    prepare: withLargestMap,
    round: ({ url }) => runOn(url, '<ComputePathToPose goal="400;400;0" path="{path}"/>', /^SUCCEEDED/),
  },
  pddl: {
    prepare: withEndlessSearch,
    round: ({ url }) => runOn(url, '<ComputePlan planning_msec="3000"/>', /^FAILED.*(limit|gave up|time)/),
  },
  viewers: {
    async round({ url, round }) {
      if (round > 1) return sleep(1000);
      const busy = `<Repeat num_cycles="-1"><Sequence>${'<Sleep msec="20"/>'.repeat(100)}</Sequence></Repeat>`;
      const { id } = await call(url, 'POST /api/missions', { missionPlan: missionOf(busy) });
      const events = `${url}/api/events?topics=missions,inbox,clock,tree,state,timeline,log,robots&mission=${id}`;
      for (const response of await Promise.all(Array.from({ length: 200 }, () => read(events)))) {
        if (response.statusCode !== 200) throw new Error(`A viewer got ${response.statusCode}.`);
        response.on('error', () => {}).resume();
      }
    },
  },
  'slow-disk': { prepare: withSlowSync, round: () => sleep(1000) },
};
