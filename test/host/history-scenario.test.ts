import { ActionError, action, condition, createExecutor, output, UnknownOutcomeError, VirtualClock } from 'missiontree';
import { rehearse, rehearseMany } from 'missiontree/testing';
import { expect, test } from 'vitest';
import { scenarioOfRun, scenarioOfRuns } from '../../src/host/scenarios/history-scenario.js';
import { seededRandom } from '../../src/tree/seeded-random.js';
import { missionOf } from '../run-tree.js';
import { open } from '../store/store-rig.js';

const MISSION = missionOf(`<Finally>
  <Sequence>
    <Fallback><IsReady/><Work name="prepare"/></Fallback>
    <Repeat num_cycles="{laps}">
      <ReactiveFallback>
        <Sequence><IsLow/><Work name="charge"/></Sequence>
        <RetryUntilSuccessful num_attempts="3">
          <Timeout msec="900"><Work name="drive" level="{level}"/></Timeout>
        </RetryUntilSuccessful>
      </ReactiveFallback>
    </Repeat>
    <Work name="extra" _skipIf="level &lt; 5"/>
    <Parallel success_count="2" failure_count="2"><Work name="a"/><Work name="b"/><Work name="c"/></Parallel>
    <Work name="report"/>
  </Sequence>
  <Work name="park"/>
</Finally>`);

/** One run in a world with failures, slow stops, lost outcomes, a battery that runs low, and cancels. */
async function live(store, seed) {
  const random = seededRandom(seed);
  const upTo = (most) => 1 + Math.floor(random() * most);
  const clock = new VirtualClock();
  const [lowFrom, lowFor] = [upTo(6000), upTo(1500)];
  const nodes = [
    action('Work', {
      ports: { level: output.number() },
      run: (_, { signal }) =>
        new Promise((resolve, reject) => {
          const luck = random();
          const timer = clock.setTimer(upTo(1_000_000) / 1000, () => {
            if (luck < 0.01) reject(new UnknownOutcomeError('It was lost.'));
            else if (luck < 0.2) reject(new ActionError('stuck', 'It is stuck.'));
            else resolve({ level: upTo(10) });
          });
          signal.addEventListener('abort', () => {
            timer.cancel();
            clock.setTimer(luck > 0.98 ? 9000 : upTo(300), () => resolve(undefined));
          });
        }),
    }),
    condition('IsReady', { test: () => random() < 0.5 }),
    condition('IsLow', { test: () => clock.now() >= lowFrom && clock.now() < lowFrom + lowFor }),
  ];
  const executor = await createExecutor({ clock, nodes, journal: store.journal() });
  executor.on('log', () => {});
  const mission = executor.start(MISSION, { blackboard: { laps: upTo(3), level: 0 } });
  const events = [];
  mission.on('action', ({ node, phase, elapsedMs }) => {
    if (phase === 'end' || phase === 'abort') events.push(`${elapsedMs.toFixed(3)} ${node.name} ${phase}`);
  });
  if (random() < 0.3) clock.setTimer(upTo(4000) + 0.0005, () => mission.cancel());
  const result = await mission.result;
  await executor.close();
  return { id: mission.id, events, result, standIns: nodes };
}

const PHASES = { success: 'end', failure: 'end', halt: 'abort' };

test("each run's scenario rehearses to the same events and result, and the measured one to a like rate", async () => {
  const store = open();
  const runs = Number(process.env.RUNS ?? 100);
  const statuses = [];
  // Under seed 272 an action ends in the instant in which its guard halts it. Under 430 a beat falls
  // a rounding error before the guard's change.
  for (const seed of [272, 430, ...Array.from({ length: runs }, (_, index) => index + 1)]) {
    const { id, events, result, standIns } = await live(store, seed);
    const scenario = await scenarioOfRun(store.history.get(id));
    const { timeline, status, failure } = await rehearse(MISSION, { scenario, standIns });
    const replayed = timeline.filter(({ node, event }) => node?.type === 'Work' && event in PHASES);
    const order = (lines) => lines.map((line) => line.replace(/^\S+ /, ''));
    expect(
      [
        order(replayed.map((each) => `${each.elapsedMs} ${each.node.name} ${PHASES[each.event]}`)),
        status,
        failure?.code,
      ],
      `seed ${seed}\n${events.join('\n')}\n${scenario}`,
    ).toEqual([order(events), result.status, result.failure?.code]);
    statuses.push(status);
  }
  expect(new Set(statuses).size).toBe(3);

  const scenario = await scenarioOfRuns(store.history, {});
  expect(scenario).toMatch(/IsLow::\d+: failure/);
  expect(Number(/report::\d+:.*?failureRate: (\S+)/s.exec(scenario)[1])).toBeCloseTo(0.2, 0.6);
  const { standIns } = await live(store, 0);
  const { successRate } = await rehearseMany(MISSION, { scenario, standIns, runs: 100 });
  const uncanceled = statuses.filter((status) => status !== 'CANCELED');
  expect(successRate).toBeCloseTo(
    uncanceled.filter((status) => status === 'SUCCEEDED').length / uncanceled.length,
    0.5,
  );
});
