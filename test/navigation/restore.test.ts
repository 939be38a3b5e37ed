import { createExecutor, VirtualClock } from 'missiontree';
import { navigation, simulatedBase } from 'missiontree/navigation';
import { expect, test } from 'vitest';
import { missionOf } from '../run-tree.js';
import { copyOf, storeRig } from '../store/store-rig.js';

/** Goes on from a snapshot in another executor, with a robot that stands where the first one stopped. */
async function cutAt(time, root, blackboard = {}) {
  const executorWith = (r1) => createExecutor({ clock: new VirtualClock(), plugins: [navigation({ robots: { r1 } })] });
  const before = simulatedBase();
  const first = await executorWith(before);
  const mission = first.start(missionOf(root), { blackboard });
  mission.on('log', () => {});
  await first.clock.sleep(time);
  const snapshot = JSON.parse(JSON.stringify(mission.snapshot()));
  await mission.suspend();

  const [robot, log] = [simulatedBase({ start: before.pose() }), []];
  const second = await executorWith(robot);
  second.on('log', ({ message }) => log.push(message));
  const result = await (await second.restore(missionOf(root), snapshot)).result;
  return { ...result, log, snapshot, x: robot.pose().position.x };
}

test('a waypoint list goes on with the goal that was under way', async () => {
  const { status, log } = await cutAt(5000, '<FollowWaypoints goals="1;0|5;0"/>');
  expect([status, log]).toEqual(['SUCCEEDED', ['Waypoint 2 of 2 at (5, 0) reached.']]);
});

test('planning and following go on', async () => {
  const tree = `
    <PipelineSequence>
      <RateController hz="1"><ComputePathToPose goal="{goal}" path="{path}"/></RateController>
      <PathLongerOnApproach path="{path}"><Wait/></PathLongerOnApproach>
      <FollowPath path="{path}"/>
    </PipelineSequence>`;
  const { status, x, snapshot } = await cutAt(3500, tree, { goal: '5;0;0' });
  expect([status, Math.round(x), snapshot.omitted ?? []]).toEqual(['SUCCEEDED', 5, []]);
});

test('a relative move is not made again, since nobody knows how far it got', async () => {
  const { failure } = await cutAt(1000, '<DriveOnHeading dist_to_travel="2" speed="0.5"/>');
  expect(failure.code).toBe('interrupted');
});

test('a power cut late in a long Wait sets it back by about two minutes at most', async () => {
  const plugins = () => [navigation({ robots: { r1: simulatedBase() } })];
  const first = await storeRig({ plugins: plugins() });
  const { id } = first.start('<Wait wait_duration="3600"/>');
  await first.clock.sleep(55 * 60_000);
  const { store, executor, clock } = await storeRig({ file: copyOf(first.store), plugins: plugins() });
  expect((await (await store.resume(id, executor)).result).status).toBe('SUCCEEDED');
  expect(clock.now()).toBeGreaterThanOrEqual(5 * 60_000);
  expect(clock.now()).toBeLessThanOrEqual(7 * 60_000);
});
