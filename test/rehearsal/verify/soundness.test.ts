import { parseMission } from 'missiontree';
import { explore, rehearse, verify } from 'missiontree/testing';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Identity } from '../../../src/rehearsal/verify/machine/identity.js';
import { seededRandom } from '../../../src/tree/seeded-random.js';
import { missionOf } from '../../run-tree.js';
import { nodes, randomDay, randomMission } from './random-missions.js';

const SEED = Number(process.env.SEED ?? 1);
const RUNS = Number(process.env.RUNS ?? 6);
/** One of the seeds whose proofs depend on the state of a node. */
const NEEDS_STATE = 12;
const DAYS = 10;

async function check(seed: number, tally: Record<string, number>) {
  const random = seededRandom(seed);
  const mission = randomMission(random);
  const { root, scenario } = mission;
  const definition = parseMission(missionOf(root));
  const about = `seed ${seed}: ${root} ${JSON.stringify(scenario)}`;
  const options = { nodes, withheld: ['Move', 'Poll'], maxSteps: 600 };
  const { verdicts, complete } = await verify(definition, { nodes, scenario, maxStates: 1500 });
  tally.complete += Number(complete);
  for (const { expectation, outcome, counterexample } of verdicts) {
    tally[outcome]++;
    if (outcome === 'proved') expect(complete, about).toBe(true);
    if (outcome !== 'broken' || expectation === 'the mission can succeed') continue;
    const replay = await rehearse(definition, {
      nodes,
      scenario: counterexample?.scenario,
      maxSteps: 15_000,
    });
    expect(replay.verdicts[0], `${about}\n${counterexample?.scenario}`).toMatchObject({ expectation, outcome });
  }

  const proved = verdicts.filter(({ outcome }) => outcome === 'proved').map(({ expectation }) => expectation);
  const cannotSucceed = verdicts.some((it) => it.expectation === 'the mission can succeed' && it.outcome === 'broken');
  const all = verdicts.map(({ expectation }) => expectation);
  for (let day = 0; day < DAYS && complete; day++) {
    const data = { ...randomDay(mission, random), expect: all };
    const { status, verdicts } = await rehearse(definition, { ...options, scenario: data as never });
    const broken = verdicts.filter((it) => it.outcome === 'broken' && proved.includes(it.expectation));
    expect(broken, `${about}\n${JSON.stringify(data)}`).toEqual([]);
    expect(cannotSucceed && status === 'SUCCEEDED', about).toBe(false);
  }

  if (!complete) return;
  const search = {
    ...options,
    maxFaults: 6,
    maxRounds: 4,
    maxRehearsals: 60,
    hangs: false,
    cancels: scenario.verify.cancels,
  };
  const found = await explore(definition, {
    ...search,
    scenario: { ...scenario, leaves: { '*': { takes: 0.045 } }, timeLimit: 3, expect: all },
  });
  const broken = found.verdicts.filter((it) => it.outcome === 'broken' && proved.includes(it.expectation));
  expect(
    broken.filter((it) => it.expectation !== 'the mission can succeed'),
    about,
  ).toEqual([]);
}

test('what is proved of random trees holds in every rehearsal, and what is broken replays', {
  timeout: 60_000 + 2000 * RUNS,
}, async () => {
  const tally = { complete: 0, proved: 0, broken: 0, undecided: 0 };
  for (let seed = SEED; seed < SEED + RUNS; seed++) await check(seed, tally);
  if (process.env.RUNS) console.log(tally);
  expect(tally.proved).toBeGreaterThan(2 * RUNS);
  expect(tally.broken).toBeGreaterThan(RUNS / 2);
});

test("that test fails if a node's state is left out of what identifies a state", async () => {
  const omission = vi.spyOn(Identity.prototype as never, 'ofState').mockImplementation((() => {}) as never);
  onTestFinished(() => omission.mockRestore());
  await expect(check(NEEDS_STATE, { complete: 0, proved: 0, broken: 0, undecided: 0 })).rejects.toThrow(
    `seed ${NEEDS_STATE}`,
  );
});
