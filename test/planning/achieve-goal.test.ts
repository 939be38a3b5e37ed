import { action, createExecutor, input, parseMission, VirtualClock } from 'missiontree';
import { formatDomain, planning } from 'missiontree/planning';
import { expect, test } from 'vitest';
import { missionOf } from '../run-tree.js';
import { plannerHere, planningRig, ROOMS } from './rig.js';
import { readTask } from './solve-here.js';

const starts = (log) => log.filter((line) => line.endsWith('start'));

test('after a failure it plans again from what was learned', async () => {
  const rig = await planningRig(ROOMS, {
    takes(name, planned) {
      if (name !== '(go r1 a b)') return planned;
      rig.plugin.knowledge.update({ remove: ['(way a b)'] });
      throw new Error('Blocked.');
    },
  });
  const mission = rig.start('<AchieveGoal replans="{replans}"/>');
  expect((await mission.result).status).toBe('SUCCEEDED');
  expect(starts(rig.log)).toEqual(['0 (go r1 a b) start', '0 (go r1 a labd) start', '1000 (go r1 labd b) start']);
  expect([mission.blackboard.get('replans'), ...rig.messages]).toEqual([
    1,
    'Planning again: (go r1 a b) failed: Blocked.',
  ]);
});

test('it gives up at its limit, with the last cause', async () => {
  const { start, log } = await planningRig(ROOMS, { takes: () => Promise.reject(new Error('Blocked.')) });
  const { failure } = await start('<AchieveGoal max_replans="2"/>').result;
  expect(failure.message).toBe('(go r1 a b) failed: Blocked. It has planned again 2 times, which is the limit.');
  expect(starts(log)).toHaveLength(3);
});

test('a new goal stops the plan, and the next begins when the robot has stopped', async () => {
  const { start, at, log } = await planningRig(ROOMS, { body: { stopsIn: 300 } });
  at(400, { goal: '(swept a)' });
  expect((await start('<AchieveGoal max_replans="0"/>').result).status).toBe('SUCCEEDED');
  expect(log).toEqual([
    '0 (go r1 a b) start',
    '700 (go r1 a b) stopped',
    '700 (sweep r1 a) start',
    '1700 (sweep r1 a) done',
  ]);
});

test('it follows a goal on the blackboard', async () => {
  const { start, plugin } = await planningRig(ROOMS);
  const change = `<Delay delay_msec="100"><Script code="room := 'a'"/></Delay>`;
  await start(`<Parallel><AchieveGoal goal="(swept ?room)"/>${change}</Parallel>`, { blackboard: { room: 'c' } })
    .result;
  expect(plugin.holds('(swept a) (not (swept c))')).toBe(true);
});

test('a goal that cannot be reached is named, and one that holds needs no planner', async () => {
  const { start } = await planningRig(ROOMS);
  expect((await start('<AchieveGoal goal="(swept b) (at r1 c)"/>').result).failure).toMatchObject({
    code: 'unsolvable',
    details: { unreachableGoals: ['(at r1 c)'] },
  });
  const never = await planningRig(ROOMS, {
    planner: { name: 'never', plan: () => Promise.reject(new Error('Asked.')) },
  });
  expect((await never.start('<AchieveGoal goal="(at r1 a)"/>').result).status).toBe('SUCCEEDED');
});

test("a planner's plan is validated before it runs", async () => {
  const wrong = { status: 'solved', steps: [{ action: 'sweep', args: ['r1', 'a'] }], cost: 1, statistics: {} };
  const { start, log } = await planningRig(ROOMS, { planner: { name: 'wrong', plan: async () => wrong } });
  expect((await start('<AchieveGoal/>').result).failure).toMatchObject({
    code: 'invalid-plan',
    details: { fact: '(at r1 b)' },
  });
  expect(log).toEqual([]);
});

test('ComputePlan, ValidatePlan and ExecutePlan pass a plan along', async () => {
  const { start } = await planningRig(ROOMS);
  const mission = start(`<Sequence>
    <SetGoal goal="(at r1 b) (swept a)"/><ComputePlan plan="{plan}" cost="{cost}" sub_goals="{order}"/>
    <ValidatePlan plan="{plan}"/><ExecutePlan plan="{plan}"/><Inverter><ValidatePlan plan="{plan}"/></Inverter></Sequence>`);
  expect((await mission.result).status).toBe('SUCCEEDED');
  expect(mission.blackboard.toObject()).toMatchObject({ cost: 2, order: ['(swept a)', '(at r1 b)'] });
});

async function run(options, root, { more = '', nodes = [] } = {}) {
  const plugin = planning({ planner: plannerHere, ...options });
  const executor = await createExecutor({ clock: new VirtualClock(), plugins: [plugin], nodes });
  const log = [];
  executor.on('log', ({ message }) => log.push(message));
  return { ...(await executor.start(missionOf(root, more)).result), log, plugin };
}

const Go = action('Go', {
  ports: { to: input.string(), arg0: input.string(), speed: input.number({ default: 1 }) },
  run: async ({ to, arg0, speed }, { log }) => log('info', `${arg0} to ${to} at ${speed}`),
});

test('a written domain is bound by name to nodes and trees, which get objects as they were spelled', async () => {
  const more =
    '<BehaviorTree ID="Sweep"><Sequence><Log message="{p}"/><Log message="{arg0}"/></Sequence></BehaviorTree>';
  const { log } = await run(readTask(...ROOMS), '<AchieveGoal goal="(swept labd)"/>', { more, nodes: [Go] });
  expect(log).toEqual(['r1 to LabD at 1', 'LabD', 'r1']);
});

test("bodies can be files with one ID, as PlanSys2's are, or an outside performer", async () => {
  const file = (port) =>
    parseMission(
      `<root main_tree_to_execute="MainTree"><BehaviorTree ID="MainTree"><Log message="{${port}}"/></BehaviorTree></root>`,
    );
  const goal = '<AchieveGoal goal="(swept labd)"/>';
  expect((await run({ ...readTask(...ROOMS), actions: { go: file('arg2'), sweep: file('arg0') } }, goal)).log).toEqual([
    'LabD',
    'r1',
  ]);
  const performer = async ({ action, args }, { log }) => log('info', `${action}: ${args}`);
  expect((await run({ ...readTask(...ROOMS), performer }, goal)).log).toEqual(['go: r1,a,LabD', 'sweep: r1,LabD']);
});

test('an action without a body fails the plan before its first step', async () => {
  const { failure, log } = await run(readTask(...ROOMS), '<AchieveGoal goal="(swept b)"/>', { nodes: [Go] });
  expect([failure.code, log]).toEqual(['no-body', []]);
  expect(() => planning({ ...readTask(...ROOMS), actions: { swep: Go } })).toThrow('Did you mean "sweep"?');
});

test('actions that declare themselves make the domain', async () => {
  const actions = {
    go: {
      parameters: '?r - robot ?from ?goal - place',
      condition: '(at ?r ?from)',
      effect: '(not (at ?r ?from)) (at ?r ?goal)',
      body: Go,
      ports: { to: '?goal', speed: '2' },
    },
    charge: {
      parameters: '(?r - robot ?d - dock)',
      types: 'dock - place',
      duration: '(- 100 (battery ?r))',
      condition: '(over all (at ?r ?d))',
      effect: '(at end (assign (battery ?r) 100))',
      body: 'AlwaysSuccess',
    },
  };
  const problem = {
    objects: { r1: 'robot', hall: 'place', Bay: 'dock' },
    facts: ['(at r1 hall)'],
    fluents: { '(battery r1)': 40 },
  };
  const { status, log, plugin } = await run({ actions, problem }, '<AchieveGoal goal="(> (battery r1) 90)"/>');
  expect([status, log]).toEqual(['SUCCEEDED', ['r1 to Bay at 2']]);
  expect(formatDomain(plugin.domain).replace(/\s+/g, ' ')).toContain(
    '(:requirements :strips :typing :fluents :durative-actions) (:types dock - place robot place) (:predicates (at ?x0 - robot ?x1 - place)) (:functions (battery ?x0 - robot))',
  );
  expect(() => planning({ actions: { go: { parameters: '?r', effect: '(at ?x)' } } })).toThrow(
    'actions.go.effect:1:5 error unknown-variable',
  );
});
