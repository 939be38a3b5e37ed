// How long a cancel takes during a hard search, and what it costs to run a long plan.
import { createExecutor, VirtualClock } from '../../dist/index.js';
import { planning } from '../../dist/planning/index.js';

const missionOf = (root) => `<root BTCPP_format="4"><BehaviorTree ID="Main">${root}</BehaviorTree></root>`;
const names = (prefix, count) => Array.from({ length: count }, (_, i) => prefix + i);
const objects = (prefix, count, type) => Object.fromEntries(names(prefix, count).map((name) => [name, type]));

/** Fourteen pigeons and thirteen holes: no plan exists, and no search will find that out soon. */
async function cancelling() {
  const put = { parameters: '?p - pigeon ?h - hole', condition: '(not (full ?h))', effect: '(full ?h) (housed ?p)' };
  const problem = { objects: { ...objects('p', 14, 'pigeon'), ...objects('h', 13, 'hole') } };
  const executor = await createExecutor({ plugins: [planning({ actions: { put }, problem })] });
  const mission = executor.start(missionOf('<AchieveGoal goal="(forall (?p - pigeon) (housed ?p))"/>'));
  await new Promise((resolve) => mission.on('progress', resolve));
  const other = executor.start(missionOf('<Repeat num_cycles="50"><Sleep msec="10"/></Repeat>'));
  let [last, longestGapMs] = [performance.now(), 0];
  other.on('transition', () => {
    [last, longestGapMs] = [performance.now(), Math.max(longestGapMs, performance.now() - last)];
  });
  await other.result;
  const began = performance.now();
  await mission.cancel();
  return { cancelMs: performance.now() - began, longestGapMs };
}

/** Ten robots make twenty moves each. */
async function executing() {
  const go = { parameters: '?r - robot ?a ?b - room', condition: '(at ?r ?a)', effect: '(not (at ?r ?a)) (at ?r ?b)' };
  const robots = names('r', 10);
  const problem = {
    objects: { ...objects('r', 10, 'robot'), ...objects('a', 21, 'room') },
    facts: robots.map((r) => `(at ${r} a0)`),
  };
  const plugin = planning({ actions: { go: { ...go, body: 'Sleep', ports: { msec: '1000' } } }, problem });
  const executor = await createExecutor({ plugins: [plugin], clock: new VirtualClock() });
  const plan = names('', 20).flatMap((i) =>
    robots.map((robot) => ({ action: 'go', args: [robot, `a${i}`, `a${+i + 1}`] })),
  );
  const cpuMs = (since) => (process.cpuUsage(since).user + process.cpuUsage(since).system) / 1000;
  const began = process.cpuUsage();
  const mission = executor.start(missionOf('<ExecutePlan plan="{plan}"/>'), { blackboard: { plan } });
  await new Promise((resolve) => mission.on('progress', resolve));
  const firstStepMs = cpuMs(began);
  const { status } = await mission.result;
  return { status, steps: plan.length, firstStepMs, totalMs: cpuMs(began) };
}

export async function measure() {
  return { ...(await executing()), ...(await cancelling()) };
}

export function report({ status, steps, firstStepMs, totalMs, cancelMs, longestGapMs }) {
  console.log(
    `a plan of ${steps} steps ${status}: ${firstStepMs.toFixed(0)} ms of CPU until it starts, ${totalMs.toFixed(0)} ms in all`,
  );
  console.log(
    `in a hard search: a cancel takes ${cancelMs.toFixed(1)} ms; a 10 ms loop beside it waits at most ${longestGapMs.toFixed(0)} ms`,
  );
}
