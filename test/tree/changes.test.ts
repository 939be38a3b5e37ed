import fc from 'fast-check';
import { control, inout, input, parseMission, polledAction, syncAction } from 'missiontree';
import { expect, test } from 'vitest';
import { now } from '../../src/tree/later.js';
import { joinSnapshot } from '../../src/tree/snapshot/join.js';
import { PARENTS, randomTree } from '../random-tree.js';
import { missionOf, rig } from '../run-tree.js';

/** A journal that keeps parts, as the store does. */
function partsJournal(onEntry, wait = () => undefined) {
  const parts = new Map();
  const enter = (mission) => {
    const changes = mission.takeChanges().map(([part, json]) => [part, now(json)]);
    for (const [part, json] of changes) json === undefined ? parts.delete(part) : parts.set(part, json);
    onEntry(mission, changes, parts);
  };
  return { record: (mission) => enter(mission) ?? wait(), finish: (mission) => mission.suspended && enter(mission) };
}

const plan = parseMission(
  missionOf('<Sequence><Script code="own := 1"/><Drive takes="20"/><Push list="{list}"/></Sequence>'),
);
const nodes = [
  syncAction('Push', { ports: { list: inout.unknown() }, run: ({ list }) => void list.push(list.length) }),
  syncAction('Look', { ports: { list: input.unknown() }, run: ({ list }) => void list.push(0) }),
  syncAction('Poke', { run: (_, { blackboard }) => void blackboard.get('@box').count++ }),
  polledAction('Poll', {
    ports: { claims: input.strings({ default: [] }) },
    claims: ({ claims }) => claims,
    state: () => ({ calls: [] }),
    poll: (_, { state }) => (state.calls.push(0) % 3 ? 'RUNNING' : 'SUCCESS'),
  }),
  control('Plan', {
    children: 0,
    halt: (node) => node.children.map((child) => node.detach(child)),
    tick(node) {
      const child = node.children[0] ?? node.attach({ definition: plan, autoremap: true, blackboard: { own: 0 } });
      const status = child.tick();
      if (status !== 'RUNNING') node.detach(child);
      return status;
    },
  }),
];

test('the changes always add up to the snapshot', async () => {
  const leaves = fc.constantFrom(
    ...['<Drive takes="{takes}" stopsIn="10" claims="a"/>', '<Work takes="20" ends="failed"/>', '<Before time="50"/>'],
    ...[
      '<Push list="{list}"/>',
      '<Poke/>',
      '<ForEach items="{list}" item="{item}"><Work takes="5"/></ForEach>',
      '<Look list="{box.list}"/>',
      '<Poll claims="a"/>',
      '<Poll/>',
      '<Plan/>',
      '<Sleep msec="25"/>',
    ],
    ...[
      '<Script code="mode := mode == 2 ? 0 : mode + 1"/>',
      '<WasEntryUpdated entry="mode"/>',
      '<SubTree ID="Sub" n="7"/>',
    ],
    `<LoopInt queue="${Array(20).fill(1).join(';')}" value="{item}"><Drive takes="2"/></LoopInt>`,
  );
  const more = '<BehaviorTree ID="Sub"><Sequence><Script code="n += 1"/><Work takes="5"/></Sequence></BehaviorTree>';
  const commands = fc.array(fc.tuple(fc.nat(150), fc.constantFrom('pause', 'resume', 'resume', 'cancel', 'suspend')), {
    maxLength: 3,
  });
  await fc.assert(
    fc.asyncProperty(
      randomTree({ leaves, parents: PARENTS, depth: 3 }),
      commands,
      fc.boolean(),
      async (xml, commands, isSlow) => {
        const pairs = [];
        const journal = partsJournal(
          (mission, _, parts) => pairs.push([JSON.stringify(joinSnapshot(parts)), JSON.stringify(mission.snapshot())]),
          () => (isSlow ? clock.sleep(7) : undefined),
        );
        const { start, clock, executor } = await rig({ nodes, journal });
        const mission = start(xml, {
          more,
          blackboard: { mode: 0, takes: 30, list: [], box: { count: 0, list: [] }, url: new URL('a:b') },
        });
        for (const [time, command] of [...commands, [200, 'cancel']]) clock.setTimer(time, () => mission[command]());
        expect((await mission.result).failure?.code).not.toBe('journal-error');
        for (const [joined, whole] of pairs)
          if (joined !== whole) expect(JSON.parse(joined)).toEqual(JSON.parse(whole));
        expect(executor.claims).toEqual([]);
      },
    ),
    { seed: Number(process.env.SEED ?? 11), endOnFailure: true, numRuns: Number(process.env.RUNS ?? 80) },
  );
});

const numbers = (count: number) => Array.from({ length: count }, (_, index) => index);

test.each([
  [
    'actions in a sequence',
    (count) =>
      `<Sequence>${numbers(count)
        .map((n) => `<Work _post="k${n} := 1"/>`)
        .join('')}</Sequence>`,
  ],
  ['items in a loop', () => '<LoopInt queue="{list}" value="{item}"><Work takes="{item}"/></LoopInt>'],
])('ten times the %s make ten times the changes', async (_, xmlOf) => {
  const written = async (count: number) => {
    let size = 0;
    const journal = partsJournal((_, changes) => {
      size += changes.join().length;
    });
    await (await rig({ journal })).start(xmlOf(count), { blackboard: { list: numbers(count) } }).result;
    return size;
  };
  expect((await written(300)) / (await written(30))).toBeLessThan(11);
});

test('a list that ForEach goes through is looked into at its start and not at each item', async () => {
  let looks = 0;
  const list = [Object.defineProperty({}, 'field', { enumerable: true, get: () => ++looks }), ...numbers(50)];
  const { start } = await rig({ journal: partsJournal(() => {}) });
  await start('<ForEach items="{list}"><Work/></ForEach>', { blackboard: { list } }).result;
  expect(looks).toBe(2);
});

test('keys, frozen lists and frozen plugin state are not looked into again', async () => {
  let looks = 0;
  const watched = () => Object.defineProperty({}, 'field', { enumerable: true, get: () => ++looks });
  const Keep = control('Keep', {
    state: () => ({ list: Object.freeze(Array(20).fill(0).with(0, watched())) }),
    tick: ({ children }) => children[0].tick(),
  });
  const saved = Object.freeze(watched());
  const { start } = await rig({
    nodes: [Keep],
    plugins: [{ name: 'p', save: () => saved }],
    journal: partsJournal(() => {}),
  });
  await start('<Keep><Repeat num_cycles="9"><Work/></Repeat></Keep>', { blackboard: { map: watched() } }).result;
  expect(looks).toBe(3);
});
