// Rehearsals a second of 50-node trees, beside the same trees run as plain missions on a virtual clock.
import { action, condition, createExecutor, parseMission, VirtualClock } from '../../dist/index.js';
import { explore, rehearseMany } from '../../dist/testing.js';

/** Twelve nodes: six leaves, with a guard if `control` is reactive. */
const station = (control, i) => `
  <Sequence name="station${i}">
    <Timeout msec="30000"><${control}><IsClear/><Drive name="drive${i}"/></${control}></Timeout>
    <Fallback><RetryUntilSuccessful num_attempts="2"><Pick name="pick${i}"/></RetryUntilSuccessful><CallForHelp/></Fallback>
    <Finally><Carry/><Place/></Finally>
  </Sequence>`;

const treeWith = (control) =>
  parseMission(`<root BTCPP_format="4"><BehaviorTree ID="Main">
    <Sequence>${[1, 2, 3, 4].map((i) => station(control, i)).join('')}<Dock/></Sequence></BehaviorTree></root>`);

const scenario = { expect: ['whenever Carry starts, Place runs before the end', 'Dock starts after Place has ended'] };

async function perSecond(work) {
  const before = process.cpuUsage();
  const count = await work();
  const { user, system } = process.cpuUsage(before);
  return Math.round((count * 1e6) / (user + system));
}

/** What a user would write without rehearsals: fake nodes that sleep, and an executor for each run. */
async function runPlainly(definition, runs) {
  const nodes = ['Drive', 'Pick', 'CallForHelp', 'Carry', 'Place', 'Dock']
    .map((type) => action(type, { run: (_, { sleep }) => sleep(1000) }))
    .concat(condition('IsClear', { test: () => true }));
  for (let run = 0; run < runs; run++) {
    const executor = await createExecutor({ nodes, clock: new VirtualClock() });
    await executor.start(definition).result;
    await executor.close();
  }
  return runs;
}

export async function measure() {
  const figures = {};
  for (const [name, control] of Object.entries({ plain: 'Sequence', guarded: 'ReactiveSequence' })) {
    const tree = treeWith(control);
    const search = (maxRehearsals) =>
      explore(tree, { scenario, maxRehearsals, maxFaults: 3 }).then(({ rehearsals }) => rehearsals);
    const first = await perSecond(() => search(2000));
    await runPlainly(tree, 200);
    figures[name] = {
      first,
      explore: await perSecond(() => search(4000)),
      runs: await perSecond(() => rehearseMany(tree, { scenario, runs: 1000 }).then(({ runs }) => runs)),
      missions: await perSecond(() => runPlainly(tree, 500)),
    };
  }
  return figures;
}

export function report(figures) {
  console.log('Runs of a 50-node tree in a second of CPU time');
  for (const [name, { first, explore, runs, missions }] of Object.entries(figures)) {
    const ratio = (explore / missions).toFixed(2);
    const others = `--runs ${runs}, plain missions ${missions} (ratio ${ratio})`;
    console.log(`${name.padEnd(8)} --explore ${explore} (its first 2,000: ${first}), ${others}`);
  }
}
