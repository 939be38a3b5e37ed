import { action, input, output } from 'missiontree';
import { planLoop } from 'missiontree/recovery';
import { expect, test } from 'vitest';
import { missionOf } from '../run-tree.js';
import { assistedRig } from './rig.js';

const ROOT = '<Solve goal="tidy up" history="{history}"/>';
const more = `<BehaviorTree ID="mover"><Step id="{instruction}" value="there" made="{result}"/></BehaviorTree>
  <BehaviorTree ID="waiter"><Sleep msec="{instruction}"/></BehaviorTree>`;
const Count = action('Count', {
  ports: { instruction: input.integer(), result: output.number() },
  run: async ({ instruction }) => ({ result: instruction + 1 }),
});

/** The planner gives these plans in turn; the last one stays. */
async function looping(plans, { fails = {}, ...options } = {}) {
  const told = [];
  const plan = (state, context) => {
    told.push(state);
    const next = plans[Math.min(state.replans, plans.length - 1)];
    return typeof next === 'function' ? next(context) : next;
  };
  const plugin = planLoop('Solve', { workers: ['mover', 'waiter', 'Count', 'absent'], plan, ...options });
  const rig = await assistedRig({ fails, nodes: [Count], plugins: [plugin] });
  return { ...rig, told, begin: () => rig.start(ROOT, { more, blackboard: { secret: 's3' } }) };
}

test('lines go to trees and nodes in their order, and an instruction stays text', async () => {
  const { begin, steps, told } = await looping([
    '```\r\n1. mover: to bay: 2\n\n- **Count**: 4\n**mover:** {@secret}\n```',
  ]);
  const { status, blackboard } = await begin().result;
  expect([status, steps, told[0].goal]).toEqual(['SUCCEEDED', ['to bay: 2', '{@secret}'], 'tidy up']);
  expect(blackboard.history.map(({ result }) => result)).toEqual(['there', 5, 'there']);
});

test.each([
  ['mover: a\nStep: b', 'Step 2 names "Step", which is no worker'],
  ['mover: a\nCount: many', 'Count cannot take the instruction'],
  ['mover: a\nwaiter: soon', '"soon" is not a number'],
  ['mover: a\nabsent: b', 'There is no tree "absent"'],
  ['mover: a\nThat is all.', 'Line 2'],
  ['mover: a\n'.repeat(21), 'only 20 are left'],
  [[{ worker: 'mover' }], 'needs a worker and an instruction'],
  ['', 'no steps'],
  [() => Promise.reject(new Error('Rate limit.')), 'The planner failed: Rate limit.'],
  [() => new Promise(() => {}), 'did not answer within 120000 ms'],
])('no step of a bad plan runs, and the planner hears why: %j', async (bad, why) => {
  const { begin, steps, told } = await looping([bad, 'mover: good']);
  expect((await begin().result).status).toBe('SUCCEEDED');
  expect(steps).toEqual(['good']);
  expect(told[1].feedback).toContain(why);
});

test('a failed step drops the rest of its plan, within the limits', async () => {
  const replans = await looping(['mover: a\nmover: b'], { fails: { a: 9 }, maxReplans: 1 });
  expect((await replans.begin().result).failure).toMatchObject({
    code: 'replan-limit',
    message: expect.stringContaining('a is stuck'),
  });
  expect(replans.steps).toEqual(['a!', 'a!']);

  const steps = await looping(['mover: a'], { maxSteps: 2, evaluate: () => 'replan' });
  expect((await steps.begin().result).failure.code).toBe('step-limit');
  expect(steps.steps).toEqual(['a', 'a']);
});

test("the evaluator decides, on steps from the user's parser", async () => {
  const { begin, steps, told } = await looping(['a,b', 'c'], {
    parse: (text) => text.split(',').map((instruction) => ({ worker: 'mover', instruction })),
    evaluate: async ({ history }) => (history.length < 3 ? { verdict: 'replan', reason: 'One is left.' } : 'done'),
  });
  expect((await begin().result).status).toBe('SUCCEEDED');
  expect([steps, told[1].feedback, told[1].stepsLeft]).toEqual([['a', 'b', 'c'], 'One is left.', 18]);
  expect((await (await looping(['mover: a'], { evaluate: () => 'fine' })).begin().result).failure.code).toBe(
    'bad-evaluation',
  );
});

test('a cancel does not wait for a planner that ignores it', async () => {
  const { begin, clock } = await looping([() => new Promise(() => {})]);
  const mission = begin();
  clock.setTimer(50, () => mission.cancel());
  expect(await mission.result).toMatchObject({ status: 'CANCELED', elapsedMs: 50 });
});

test('after a restart it goes on with the plan that it had', async () => {
  const first = await looping(['mover: a\nwaiter: 500\nmover: b']);
  const mission = first.begin();
  await first.clock.sleep(300);
  await mission.suspend();
  const { executor, steps, told } = await looping(['mover: other']);
  const { blackboard } = await (
    await executor.restore(missionOf(ROOT, more), JSON.parse(JSON.stringify(mission.snapshot())))
  ).result;
  expect([steps, told, blackboard.history.length]).toEqual([['b'], [], 3]);
});
