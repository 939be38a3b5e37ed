// What the engine's side of a journal costs as a mission grows: CPU time and bytes of the changes, with no disk.
import { action, createExecutor, VirtualClock } from 'missiontree';
import { navigation, simulatedBase } from 'missiontree/navigation';
import { atOnce } from 'missiontree/toolkit';
import { cpuNanoseconds } from './tick-trees.js';

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

const MISSIONS = {
  'actions in a Sequence': (count) => ({ root: `<Sequence>${'<Step/>'.repeat(count)}</Sequence>` }),
  'items in a ForEach': (count) => ({
    root: '<ForEach items="{list}" item="{item}"><Step/></ForEach>',
    list: times(count, (index) => index),
  }),
  waypoints: (count) => ({
    root: '<FollowWaypoints goals="{list}"/>',
    list: times(count, (index) => ({ x: 0.4 * index, y: 0, yaw: 0 })),
  }),
};

/** A long text is still to be written. */
const textOf = (json) => (typeof json === 'string' ? json : atOnce(json.finish()));

async function costOf({ root, list }) {
  let bytes = 0;
  const record = (mission) => {
    for (const [, json = ''] of mission.takeChanges()) bytes += textOf(json).length;
  };
  const nodes = [action('Step', { async run() {} })];
  const executor = await createExecutor({
    clock: new VirtualClock(),
    nodes,
    plugins: [navigation({ robots: { r1: simulatedBase() } })],
    journal: { record },
  });
  const start = cpuNanoseconds();
  const xml = `<root BTCPP_format="4"><BehaviorTree ID="Main">${root}</BehaviorTree></root>`;
  const mission = executor.on('log', () => {}).start(xml, { blackboard: { list } });
  // As the store does, for an action that notes how far it has come.
  let reports = 0;
  mission.on('progress', () => ++reports % 20 === 0 && record(mission));
  const { reason } = await mission.result;
  if (reason) throw new Error(reason);
  return { ms: (cpuNanoseconds() - start) / 1e6, bytes };
}

export async function measure() {
  const figures = {};
  for (const [name, make] of Object.entries(MISSIONS)) {
    await costOf(make(3000));
    figures[name] = { short: await costOf(make(500)), long: await costOf(make(5000)) };
  }
  return figures;
}

export function report(figures) {
  const rows = Object.entries(figures).map(([name, { short, long }]) => [
    name,
    {
      'ms for 500': Math.round(short.ms),
      'ms for 5,000': Math.round(long.ms),
      'ratio of CPU': Number((long.ms / short.ms).toFixed(1)),
      'ratio of bytes': Number((long.bytes / short.bytes).toFixed(1)),
    },
  ]);
  console.table(Object.fromEntries(rows));
}
