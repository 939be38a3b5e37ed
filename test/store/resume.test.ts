import { action, control, parseMission, syncAction } from 'missiontree';
import { kinematics, readUrdf, simulatedArm } from 'missiontree/kinematics';
import { navigation, simulatedBase } from 'missiontree/navigation';
import { expect, test } from 'vitest';
import { missionOf } from '../run-tree.js';
import { copyOf, rowsOf, storeRig } from './store-rig.js';

/** Cuts the power at a time, and gives a new rig on what is left. `options` makes the options of each rig. */
async function cutAt(time: number, root: string, { before = (_) => {}, options = () => ({}), ...rest } = {}) {
  const old = await storeRig(options());
  const mission = old.start(root, rest);
  await old.clock.sleep(time);
  await before(mission);
  await old.executor.commands.stored();
  const next = await storeRig({ file: copyOf(old.store), ...options() });
  return { ...next, old, id: mission.id, resume: () => next.store.resume(mission.id, next.executor) };
}

test('a run goes on where it stood, and its history is of one piece', async () => {
  const { store, id, log, resume } = await cutAt(
    150,
    `<Sequence name="all">
      <Work name="a"/>
      <Parallel name="both"><Drive name="b"/><ForceSuccess name="anyway"><Work name="c" takes="70"/></ForceSuccess></Parallel>
    </Sequence>`,
  );
  const open = ['all RUNNING', 'a SUCCESS', 'both RUNNING', 'b RUNNING', 'anyway RUNNING', 'c RUNNING'];
  expect(rowsOf(store.history.get(id))).toEqual(open);
  expect((await (await resume()).result).status).toBe('SUCCEEDED');
  expect(log).toEqual(['0 b start', '100 b done']);
  const run = store.history.get(id);
  expect(rowsOf(run)).toEqual(['all', 'a', 'both', 'b', 'anyway'].map((name) => `${name} SUCCESS`).concat('c FAILURE'));
  expect(run.executions.at(-1)).toMatchObject({ inputs: { takes: 70 }, reason: expect.stringMatching(/^interrupted/) });
  expect([run.elapsedMs, store.history.unfinished()]).toEqual([200, []]);
  await expect(resume()).rejects.toThrow(/has ended/);
});

test('values come back as they were, in the mission and in its result', async () => {
  const blackboard = {
    nan: NaN,
    far: -Infinity,
    big: 2n ** 64n,
    pose: simulatedBase({ start: [1, 2, 3] }).pose(),
    $: 'a\0b\ud800',
    no: null,
  };
  const { store, id, resume } = await cutAt(10, '<Drive/>', { blackboard });
  expect((await (await resume()).result).blackboard).toEqual(blackboard);
  expect(store.history.get(id).blackboard).toEqual(blackboard);
});

test('a value that cannot be stored is named when the action that wrote it ends, and with the result', async () => {
  const Open = action('Open', { run: async (_, { blackboard }) => blackboard.set('link', () => {}) });
  const Last = syncAction('Last', { pure: true, run: (_, { blackboard }) => blackboard.set('url', new URL('a:b')) });
  const { record, log } = await storeRig({ nodes: [Open, Last] });
  await record('<Sequence><Open/><Drive/><Last/></Sequence>');
  expect(log.filter((line) => line.includes('cannot be stored'))).toEqual([
    expect.stringMatching(/^0 .*the key "link" holds a function/),
    expect.stringMatching(/^100 .*with the result: the key "link"/),
    expect.stringMatching(/^100 .*the key "url" holds an instance of URL/),
  ]);
});

test('a paused mission comes back paused, with its lock and the rest of its wait', async () => {
  const before = (mission) => mission.pause();
  const { store, id, executor, clock, resume } = await cutAt(30, '<Lock resource="door"><Sleep msec="100"/></Lock>', {
    before,
  });
  const mission = await resume();
  await clock.sleep(1000);
  expect([mission.status, store.history.find(id).status, executor.claims.length]).toEqual(['PAUSED', 'PAUSED', 1]);
  await expect(resume()).rejects.toThrow(/is under way/);
  mission.resume();
  expect([(await mission.result).status, clock.now()]).toEqual(['SUCCEEDED', 1070]);
});

test('a mission that was cut in the cleanup of a cancel finishes that, and is CANCELED', async () => {
  const before = (mission) => {
    mission.cancel('operator');
    return mission.runtime.clock.sleep(50);
  };
  const { log, resume } = await cutAt(30, '<Finally><Drive/><Drive name="stow"/></Finally>', { before });
  expect(await (await resume()).result).toMatchObject({ status: 'CANCELED', reason: 'operator' });
  expect(log).toEqual(['0 stow start', '100 stow done']);
});

test('attached trees stay in the history, also those from before the cut', async () => {
  const definition = parseMission(missionOf('<Drive name="step"/>'));
  const Plan = control('Plan', {
    children: 0,
    tick(node) {
      const child = node.children[0] ?? node.attach({ definition });
      const status = child.tick();
      if (status !== 'RUNNING') node.detach(child);
      return status;
    },
  });
  const options = () => ({ nodes: [Plan] });
  const { store, id, resume } = await cutAt(150, '<Repeat num_cycles="3"><Plan/></Repeat>', { options });
  await (await resume()).result;
  const { nodes, executions } = store.history.get(id);
  expect(nodes.map(({ uid, parent }) => `${parent}>${uid}`)).toEqual(['undefined>1', '1>2', '2>3', '2>4', '2>5']);
  expect(executions.filter(({ path }) => path === 'step').map(({ uid }) => uid)).toEqual([3, 4, 5]);
});

test('simulated robots and arms are where they were', async () => {
  const robot = await readUrdf('trees/robots/porter.urdf');
  const joint = robot.joints.find(({ type }) => type === 'revolute').name;
  const made = [];
  const options = () => {
    const base = simulatedBase({ battery: { level: made.length ? 1 : 0.5 } });
    const driver = simulatedArm({ robot, start: made.length ? {} : { [joint]: 0.3 } });
    made.push({ base, driver });
    return { plugins: [navigation({ robots: { base } }), kinematics({ arms: { arm: { driver, tip: 'tool' } } })] };
  };
  const { resume } = await cutAt(60_000, '<Sequence><NavigateToPose goal="2;1;0"/><Drive takes="1e6"/></Sequence>', {
    options,
  });
  await resume();
  const [before, after] = made.map(({ base, driver }) => [base.pose(), base.battery(), driver.positions()]);
  expect(after).toEqual(before);
  expect(after).toMatchObject([{ position: { x: expect.closeTo(2, 0) } }, {}, { [joint]: 0.3 }]);
});

test.each([
  ['first', (ids) => ids],
  ['last', (ids) => ids.toReversed()],
])('of two missions, the one that wrote later says where a robot is, when it is resumed %s', async (_, inOrder) => {
  const rigWith = (r1, file?) => storeRig({ file, plugins: [navigation({ robots: { r1 } })] });
  const [before, after] = [simulatedBase(), simulatedBase()];
  const old = await rigWith(before);
  const moved = old.start('<Sequence><NavigateToPose goal="2;1;0"/><Sleep msec="1e6"/></Sequence>');
  const waited = old.start('<Sleep msec="1e6"/>');
  await old.clock.sleep(60_000);
  const { store, executor } = await rigWith(after, copyOf(old.store));
  for (const id of inOrder([moved.id, waited.id])) await store.resume(id, executor);
  expect(after.pose()).toEqual(before.pose());
});

test('a round of waypoints goes on at the one that it was driving to', async () => {
  const options = () => ({ plugins: [navigation({ robots: { r1: simulatedBase() } })] });
  const { resume } = await cutAt(30_000, '<FollowWaypoints goals="1;0 | 2;0 | 40;0" reached="{reached}"/>', {
    options,
  });
  const mission = await resume();
  const heard = [];
  mission.on('log', ({ message }) => heard.push(message));
  expect(await mission.result).toMatchObject({ status: 'SUCCEEDED', blackboard: { reached: 3 } });
  expect(heard).toEqual([expect.stringMatching(/^Waypoint 3 of 3/)]);
});

test('a plugin that cannot take its state back leaves the run unfinished, with its lock', async () => {
  const restore = () => {
    throw new Error('It is of another domain.');
  };
  const options = () => ({ plugins: [{ name: 'facts', save: () => 1, restore }] });
  const { store, executor, resume } = await cutAt(10, '<Lock resource="door"><Drive/></Lock>', { options });
  await expect(resume()).rejects.toThrow('another domain');
  expect([executor.claims, executor.missions, store.history.unfinished().length]).toMatchObject([
    [{ resource: 'door' }],
    [],
    1,
  ]);
});

test('a simulated run never goes on with a real robot, and can be discarded', async () => {
  const { old, id } = await cutAt(10, '<Drive name="go"/>');
  expect(() => old.store.discard(id)).toThrow(/is under way/);
  const { store, executor } = await storeRig({ file: copyOf(old.store), real: true });
  await expect(store.resume(id, executor)).rejects.toThrow('was simulated. Resume it without --ros.');
  store.discard(id);
  expect(store.history.get(id)).toMatchObject({ status: 'CANCELED', executions: [{ path: 'go', status: 'HALTED' }] });
});

test('a suspension tells each action whether it will start again', async () => {
  const reasons = [];
  const waiter = (type, repeatable) =>
    action(type, { repeatable, run: (_, { sleep }) => sleep(100).catch((reason) => reasons.push(String(reason))) });
  const { start, clock } = await storeRig({ nodes: [waiter('Again', true), waiter('Once', false)] });
  const mission = start('<Parallel><Again/><Once/></Parallel>');
  await clock.sleep(10);
  await mission.suspend();
  expect(reasons).toEqual(['PauseError: The action was suspended.', 'AbortError: The action was suspended.']);
});
