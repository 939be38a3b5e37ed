import { action, input } from 'missiontree';
import { expect } from 'vitest';
import { seededRandom } from '../../src/tree/seeded-random.js';
import { planFaults } from './plan-faults.js';
import { randomWorkflow } from './random-workflow.js';
import { runWorkflow } from './workflow-rig.js';

/** Runs a random workflow with durations off by up to 50%, and checks it against what the actions themselves saw. */
export async function checkDisturbedRun(seed: number) {
  const random = seededRandom(-seed);
  const seen = [];
  const Uneven = action('Uneven', {
    ports: { duration: input.number({ key: 'duration' }) },
    async run({ duration }, { node, sleep, clock, blackboard }) {
      const start = clock.now() / 1000;
      await sleep(Math.round(duration * 1000 * (0.5 + random())));
      const [resource, item, from, to] = ['resource', 'item', 'from', 'to'].map((key) => blackboard.get(key) || null);
      seen.push({ ...(from ? { item, from, to } : { name: node.name }), resource, start, end: clock.now() / 1000 });
    },
  });
  const plain = randomWorkflow(seed);
  const transport = plain.transport && { ...plain.transport, node: 'Uneven' };
  const file = { ...plain, transport, tasks: plain.tasks.map((task) => ({ ...task, node: 'Uneven' })) };
  const { status, reason, report, log } = await runWorkflow(file, { nodes: [Uneven] });
  expect([seed, status, reason]).toEqual([seed, 'SUCCEEDED', undefined]);
  expect([seed, planFaults(file, report, { exact: false })]).toEqual([seed, []]);

  const reported = [...report.tasks, ...report.moves.filter(({ resource }) => resource)];
  const line = ({ name, item, from, to, resource, start, end }) =>
    [name ?? [item, from, to], resource, start.toFixed(3), end.toFixed(3)].join();
  expect([seed, reported.map(line).sort()]).toEqual([seed, seen.map(line).sort()]);

  const broken = seen.flatMap(({ name, start }) => {
    const [base, batch] = name?.split(/(?=#)/) ?? [];
    const links = file.tasks.find((task) => task.name === base)?.after ?? [];
    const endOf = ({ task }) => seen.find((other) => other.name === `${task}${batch ?? ''}`).end;
    return links.filter((link) => link.max_wait && start - endOf(link) > link.max_wait + 0.1001).map(() => name);
  });
  expect([seed, report.brokenWaits.map(({ task }) => task).sort()]).toEqual([seed, broken.sort()]);
  expect(log).toHaveLength(broken.length);
  return report;
}
