import { recovery } from 'missiontree/recovery';
import { expect, test } from 'vitest';
import { missionOf, rig } from '../run-tree.js';

async function asking(root: string) {
  const plugin = recovery();
  const { clock, start, executor } = await rig({ plugins: [plugin] });
  const mission = start(root);
  const closed = [];
  plugin.inbox.on('close', ({ outcome }) => closed.push(`${clock.now()} ${outcome}`));
  const opened = () => new Promise((resolve) => plugin.inbox.once('open', resolve));
  return { inbox: plugin.inbox, clock, mission, closed, opened, executor };
}

test.each([
  ['<Confirm question="Go?"/>', ' Yes ', 'SUCCEEDED', undefined],
  ['<Confirm question="Go?" default="true"/>', false, 'FAILED', undefined],
  ['<Choose question="Where?" choices="Left; Right" answer="{a}"/>', 'right', 'SUCCEEDED', 'Right'],
  ['<AskText question="Shelf?" answer="{a}"/>', '007', 'SUCCEEDED', '007'],
  ['<AskText question="Shelf?" default="A3" answer="{a}"/>', '', 'SUCCEEDED', ''],
])('%s takes the answer %j', async (root, answer, status, written) => {
  const { inbox, mission } = await asking(root);
  inbox.on('open', ({ id }) => inbox.answer(id, answer));
  const result = await mission.result;
  expect([result.status, result.blackboard.a, inbox.list()]).toEqual([status, written, []]);
});

test('when the time is up it takes the default, and fails without one', async () => {
  const { mission, closed } = await asking(`<Sequence>
    <Choose question="Where?" choices="a;b" default="b" timeout_msec="500" answer="{a}"/>
    <Confirm question="Go?" timeout_msec="500"/></Sequence>`);
  expect(await mission.result).toMatchObject({ blackboard: { a: 'b' }, failure: { code: 'no-answer' } });
  expect(closed).toEqual(['500 timeout', '1000 timeout']);
});

test('a bad answer leaves the question open, and a second answer is refused', async () => {
  const { inbox, mission, opened } = await asking('<Choose question="Where?" choices="left;right" timeout_msec="0"/>');
  const { id, missionId } = await opened();
  expect(missionId).toBe(mission.id);
  expect(() => inbox.answer(id, 'rigth')).toThrow('Did you mean "right"?');
  expect(() => inbox.answer(id, {})).toThrow('bad-answer');
  inbox.answer(id, 'left');
  expect(() => inbox.answer(id, 'left')).toThrow('not-open');
  expect((await mission.result).status).toBe('SUCCEEDED');
});

test('a pause withdraws a question and holds its time; a cancel ends it', async () => {
  const { inbox, clock, mission, closed } = await asking('<Confirm question="Go?" timeout_msec="1000"/>');
  const items = [];
  inbox.on('open', (item) => items.push(item));
  clock.setTimer(300, () => mission.pause());
  clock.setTimer(5000, () => mission.resume());
  clock.setTimer(5600, () => mission.cancel());
  expect((await mission.result).status).toBe('CANCELED');
  expect(closed).toEqual(['300 withdrawn', '5600 withdrawn']);
  expect(items[1]).toMatchObject({ id: items[0].id, askedAt: 5000, expiresAt: 5700 });
});

test('a question is asked again after a restart, under its id', async () => {
  const root = '<Confirm question="Go?" timeout_msec="0"/>';
  const first = await asking(root);
  const { id } = await first.opened();
  const snapshot = JSON.parse(JSON.stringify(first.mission.snapshot()));
  await first.executor.close();

  const plugin = recovery();
  const { executor } = await rig({ plugins: [plugin] });
  plugin.inbox.on('open', () => plugin.inbox.answer(id, 'y'));
  expect((await (await executor.restore(missionOf(root), snapshot)).result).status).toBe('SUCCEEDED');
});
