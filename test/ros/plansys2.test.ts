import { createExecutor } from 'missiontree';
import { openHost } from 'missiontree/host';
import { planning, readPddl } from 'missiontree/planning';
import { planServer, plansys2Performer, rosPlugin } from 'missiontree/ros';
import { describe, expect, test } from 'vitest';
import { HUB } from '../../src/ros/planning/hub.js';
import { missionOf } from '../run-tree.js';
import { StandInRos } from './stand-in/network.js';

const TYPES = {
  'plansys2_msgs/msg/ActionExecution':
    'int16 type, string node_id, string action, string[] arguments, bool success, float32 completion, string status',
  'plansys2_msgs/msg/ActionPerformerStatus': 'int8 state, string action, string node_name',
  'plansys2_msgs/msg/PlanItem': 'float32 time, string action, float32 duration',
  'plansys2_msgs/msg/Plan': 'PlanItem[] items',
  'plansys2_msgs/msg/ActionExecutionInfo': `int8 status, builtin_interfaces/Time start_stamp, builtin_interfaces/Time status_stamp,
    string action_full_name, string action, string[] arguments, builtin_interfaces/Duration duration, float32 completion,
    string message_status`,
  'plansys2_msgs/action/ExecutePlan': `Plan plan --- bool success, ActionExecutionInfo[] action_execution_status
    --- ActionExecutionInfo[] action_execution_status`,
};

const pddl = await readPddl('test/ros/fixtures/errands.domain.pddl', 'test/ros/fixtures/errands.problem.pddl');
const MOVE = missionOf('<PerformAction action="(move r1 hall kitchen)"/>');

/** A STAND-IN for a PlanSys2 performer. Its work takes 10 s. */
function standInPerformer(network, name, { beats = true, deaf = false } = {}) {
  const node = network.node(name);
  const performer = { node, hasOffered: false, args: undefined, ticksLeft: 0, started: [] };
  const say = (type, args, rest = {}) =>
    node
      .publisher('plansys2_msgs/ActionExecution', 'actions_hub')
      .publish({ type, node_id: name, action: 'move', arguments: args, ...rest });
  node.publisher('plansys2_msgs/ActionExecution', 'actions_hub');
  node.subscribe('plansys2_msgs/ActionExecution', 'actions_hub', ({ type, node_id, arguments: args }) => {
    if (type === HUB.request && !performer.hasOffered && !performer.args) {
      performer.hasOffered = true;
      say(HUB.response, args);
    }
    if (node_id !== name) return;
    if (type === HUB.confirm || type === HUB.reject) performer.hasOffered = false;
    if (type === HUB.confirm)
      Object.assign(performer, { args, ticksLeft: 20, started: [...performer.started, args.join(' ')] });
    if (type === HUB.cancel && !deaf) performer.args = undefined;
  });
  const tick = () => {
    const { args } = performer;
    if (args) say(--performer.ticksLeft > 0 ? HUB.feedback : HUB.finish, args, { success: true, completion: 0.5 });
    if (performer.ticksLeft === 0) performer.args = undefined;
    const status = { node_name: name, action: 'move', state: performer.args ? 2 : 1 };
    if (beats) node.publisher('plansys2_msgs/ActionPerformerStatus', 'performers_status').publish(status);
    network.clock.setTimer(500, tick);
  };
  tick();
  return performer;
}

async function rig(network = new StandInRos(TYPES), name = 'missiontree') {
  const ros = network.node(name);
  const plugins = [rosPlugin(ros), planning({ ...pddl, performer: plansys2Performer(ros) }), planServer(ros)];
  const executor = await createExecutor({ clock: network.clock, plugins });
  const execute = (...items) =>
    network.node('client').action('plansys2_msgs/ExecutePlan', 'execute_plan').run({ plan: { items } });
  return { network, clock: network.clock, ros, executor, execute };
}

describe("PlanSys2's interfaces, on the stand-in for ROS", () => {
  test('steps run side by side on two performers, and one that is not needed is freed', async () => {
    const { network, execute, clock } = await rig();
    const performers = ['a', 'b', 'c'].map((name) => standInPerformer(network, name));
    const { success, action_execution_status: infos } = await execute(
      { time: 5.001, action: '(MOVE r1  kitchen attic)', duration: 5 },
      { time: 0, action: '(move r1 hall kitchen)', duration: 5 },
      { time: 0, action: '(move r2 hall cellar)', duration: 5 },
    );
    expect([success, ...infos.map(({ status }) => status)]).toEqual([true, 4, 4, 4]);
    expect(clock.now()).toBeLessThan(24_000);
    expect(performers.flatMap(({ started }) => started)).toHaveLength(3);
    expect(performers.map(({ hasOffered }) => hasOffered)).toEqual([false, false, false]);
  });

  test.each([
    ['(move r1 attic hall)', 'robot_at r1 attic'],
    ['(fly r1)', 'fly'],
    ['(move r1 hall kitchen)', 'No performer on /actions_hub offered'],
  ])('a plan of %s with no performer fails, and says why', async (action, why) => {
    const result = await (await rig()).execute({ time: 0, action, duration: 5 });
    expect(result).toMatchObject({
      success: false,
      action_execution_status: [{ message_status: expect.stringContaining(why) }],
    });
  });

  test.each([
    [{}, 'CANCELED'],
    [{ beats: false }, 'CANCELED'],
    [{ deaf: true }, 'FAILED'],
    [{ beats: false, deaf: true }, 'FAILED'],
  ])('a cancel of a performer with %j gives %s', async (traits, status) => {
    const { network, executor, clock } = await rig();
    standInPerformer(network, 'a', traits);
    const mission = executor.start(MOVE);
    await clock.sleep(3000);
    expect((await mission.cancel()).status).toBe(status);
  });

  test('an offer that crosses a cancel is rejected, so that its performer is free again', async () => {
    const { network, executor, clock } = await rig();
    const performer = standInPerformer(network, 'a');
    network.delay(performer.node, 300);
    const mission = executor.start(MOVE);
    await clock.sleep(2100);
    await mission.cancel();
    await clock.sleep(2000);
    expect(performer).toMatchObject({ hasOffered: false, started: [] });
  });

  test('a performer that is killed means an unknown outcome', async () => {
    const { network, executor, clock } = await rig();
    const { node } = standInPerformer(network, 'a');
    clock.setTimer(3000, () => network.cut(node));
    expect((await executor.start(MOVE).result).failure.code).toBe('unknown-outcome');
  });

  test('after a crash, the performer is stopped before the mission goes on', async () => {
    const { network, executor, clock, ros } = await rig();
    const performer = standInPerformer(network, 'a');
    const mission = executor.start(MOVE);
    await clock.sleep(3000);
    const snapshot = mission.snapshot();
    network.cut(ros);
    const restored = await (await rig(network, 'again')).executor.restore(MOVE, snapshot);
    expect([performer.args, performer.ticksLeft > 0]).toEqual([undefined, true]);
    expect((await restored.result).failure.code).toBe('interrupted');
  });
});

test('a host with plansys2 takes a plan, and offers its actions to the performers', async () => {
  const network = new StandInRos(TYPES);
  const [domain, problem] = ['domain', 'problem'].map((kind) => `test/ros/fixtures/errands.${kind}.pddl`);
  const settings = { executors: { floor: { domain, problem, plansys2: true } }, log: { level: 'error' } };
  const host = await openHost(settings, { ros: network.node('site') });
  const performer = standInPerformer(network, 'mover');
  const plan = { items: [{ time: 0, action: '(move r1 hall kitchen)', duration: 5 }] };
  const { success } = await network.node('client').action('plansys2_msgs/ExecutePlan', 'execute_plan').run({ plan });
  expect([success, performer.started]).toEqual([true, ['r1 hall kitchen']]);
  await host.close();
});
