import { drawWorkflowPlan, parseWorkflow, planWorkflow } from 'missiontree/scheduling';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { seededRandom } from '../../src/tree/seeded-random.js';
import { planFaults } from './plan-faults.js';
import { randomWorkflow } from './random-workflow.js';

async function plan(file, options = {}) {
  const data = typeof file === 'string' ? parse(file) : file;
  const result = await planWorkflow(parseWorkflow(JSON.stringify(data)), { maxIterations: 3000, ...options });
  if (result.plan) expect(planFaults(data, result.plan)).toEqual([]);
  return result;
}

test('the smallest file', async () => {
  const result = await plan(`
    resources: { oven: {}, arm: { capacity: 2 } }
    tasks:
      - { name: load, resource: arm, duration: 30 }
      - { name: bake, resource: oven, duration: 600, after: [load] }`);
  expect(result).toEqual({
    status: 'solved',
    optimal: true,
    plan: {
      makespan: 630,
      idle: 0,
      moves: [],
      tasks: [
        { name: 'load', resource: 'arm', start: 0, end: 30 },
        { name: 'bake', resource: 'oven', start: 30, end: 630 },
      ],
    },
  });
});

test('no tasks, tasks of no length, and fractions', async () => {
  expect((await plan('tasks: []')).plan.makespan).toBe(0);
  expect((await plan('tasks: [{ name: a, duration: 0 }, { name: b, duration: 0, after: a }]')).plan.makespan).toBe(0);
  expect((await plan('tasks: [{ name: a, duration: 0.1 }, { name: b, duration: 0.2, after: a }]')).plan.makespan).toBe(
    0.3,
  );
});

/** Tries every order and every choice of resource. */
function shortest(file, placed = [], free = {}) {
  const open = file.tasks.filter(({ name }) => !placed.some((done) => done.name === name));
  if (open.length === 0) return Math.max(...placed.map(({ end }) => end));
  let best = Infinity;
  for (const task of open) {
    const earlier = task.after.map((name) => placed.find((done) => done.name === name));
    if (earlier.includes(undefined)) continue;
    for (const resource of task.resource) {
      const [first, ...rest] = free[resource] ?? Array(file.resources[resource].capacity).fill(0);
      const end = Math.max(first, ...earlier.map((done) => done.end)) + task.duration;
      const lanes = [end, ...rest].sort((a, b) => a - b);
      best = Math.min(best, shortest(file, [...placed, { name: task.name, end }], { ...free, [resource]: lanes }));
    }
  }
  return best;
}

test('small shops with capacities and choices get their optimum, by both methods of search', async () => {
  for (let seed = 1; seed <= 15; seed++) {
    const random = seededRandom(seed);
    const below = (count) => Math.floor(random() * count);
    const tasks = Array.from({ length: 7 }, (_, n) => ({
      name: `t${n}`,
      resource: random() < 0.3 ? ['a', 'b'] : [['a', 'b', 'c'][below(3)]],
      duration: below(20),
      after: n > 0 && random() < 0.6 ? [`t${below(n)}`] : [],
    }));
    const file = { resources: { a: { capacity: 1 }, b: { capacity: 1 }, c: { capacity: 2 } }, tasks };
    const loose = tasks.map((task) => ({ ...task, after: task.after.map((name) => ({ task: name, max_wait: 999 })) }));
    const best = shortest(file);
    expect([seed, (await plan(file)).plan.makespan]).toEqual([seed, best]);
    expect([seed, (await plan({ ...file, tasks: loose })).plan.makespan]).toEqual([seed, best]);
  }
});

test('random workflows with slots, moves and waits get sound plans, for every objective', async () => {
  for (let seed = 1; seed <= 90; seed++) {
    const file = randomWorkflow(seed, { slots: seed % 5 > 0, maxWaits: seed % 10 > 0 });
    const result = await plan(file, { maxIterations: 60, objective: ['makespan', 'idle', 'balance'][seed % 3] });
    expect([seed, result.message]).toEqual([seed, undefined]);
  }
});

test('a greatest wait is kept by starting the earlier task later', async () => {
  const result = await plan(`
    resources: { mixer: {}, oven: {} }
    batches: 2
    tasks:
      - { name: mix, resource: mixer, duration: 10 }
      - { name: bake, resource: oven, duration: 100, after: { task: mix, max_wait: 5 } }`);
  expect(result.plan.tasks.map(({ start }) => start)).toEqual([0, 10, 95, 110]);
});

test('a greatest wait that the resources cannot keep is named', async () => {
  const { status, message } = await plan(`
    resources: { oven: {} }
    tasks:
      - { name: mix, duration: 10 }
      - { name: a, resource: oven, duration: 100, after: { task: mix, max_wait: 5 } }
      - { name: b, resource: oven, duration: 200, after: { task: mix, max_wait: 5 } }`);
  expect(status).toBe('timeout');
  expect(message).toContain('"b" starts 1 min 40 s after "mix", and its max_wait is 5 s');
});

test('two items that would swap full devices take turns', async () => {
  const result = await plan(`
    resources: { a: { slots: 1 }, b: { slots: 1 } }
    items: { p: {}, q: {} }
    tasks:
      - { name: p1, item: p, resource: a, duration: 10 }
      - { name: p2, item: p, resource: b, duration: 10 }
      - { name: q1, item: q, resource: b, duration: 10 }
      - { name: q2, item: q, resource: a, duration: 10 }`);
  expect(result.plan.makespan).toBe(40);
});

test('round robin, and tasks that are done once for all batches', async () => {
  const result = await plan(`
    resources: { a: {}, b: {} }
    batches: 3
    tasks:
      - { name: warm, once: true, duration: 5 }
      - { name: read, resource: [a, b], round_robin: true, duration: 10, after: warm }
      - { name: report, once: true, duration: 1, after: read }`);
  const resources = Object.fromEntries(result.plan.tasks.map(({ name, resource }) => [name, resource]));
  expect(resources).toEqual({ warm: null, 'read#1': 'a', 'read#2': 'b', 'read#3': 'a', report: null });
  expect(result.plan.makespan).toBe(26);
});

test('the objectives trade total time for idle time', async () => {
  const file = `
    resources: { a: {}, b: {} }
    tasks:
      - { name: early, resource: a, duration: 1 }
      - { name: long, resource: b, duration: 10, after: early }
      - { name: slow, duration: 10 }
      - { name: late, resource: a, duration: 1, after: slow }`;
  expect((await plan(file)).plan).toMatchObject({ makespan: 11, idle: 9 });
  expect((await plan(file, { objective: 'idle' })).plan).toMatchObject({ idle: 0 });
  const { makespan, idle } = (await plan(file, { objective: 'balance' })).plan;
  expect(makespan + idle).toBe(20);
});

test('a seed repeats, a target stops the search, progress is told, and a signal aborts', async () => {
  const file = randomWorkflow(8);
  expect(await plan(file, { maxIterations: 200 })).toEqual(await plan(file, { maxIterations: 200 }));
  const seen = [];
  const first = await plan(file, { maxIterations: 1e12, target: 1e6, onProgress: (better) => seen.push(better) });
  expect(planFaults(file, seen[0])).toEqual([]);
  expect(first.plan.makespan).toBeLessThanOrEqual(seen[0].makespan);
  await expect(plan(file, { signal: AbortSignal.abort(new Error('enough')) })).rejects.toThrow('enough');
  await expect(plan(file, { objective: 'idel' })).rejects.toThrow(
    new RangeError('objective is "idel". Give one of makespan, idle, balance.'),
  );
  await expect(plan(file, { timeLimitMs: Number.NaN })).rejects.toThrow(RangeError);
});

test('the independent check does find faults, and the chart has a row for each resource or item', async () => {
  const file = randomWorkflow(8);
  const { plan: sound } = await plan(file, { maxIterations: 50 });
  const squeezed = { ...sound, tasks: sound.tasks.map((task) => ({ ...task, start: 0, end: task.end - task.start })) };
  expect(planFaults(file, squeezed).join()).toMatch(/too soon.*over capacity.*not there/);
  expect(drawWorkflowPlan(sound)).toContain('>d0</text>');
  expect(drawWorkflowPlan(sound, { by: 'item' })).toMatch(/preserve">p0(#1)?<\/text>/);
});
