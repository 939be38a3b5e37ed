import fc from 'fast-check';
import { action, condition, input } from 'missiontree';
import { explore, rehearse, rehearseMany } from 'missiontree/testing';
import { describe, expect, test } from 'vitest';
import { missionOf } from '../run-tree.js';
import { linesOf } from './play.js';

const search = (root: string, scenario = {}, options = {}) => explore(missionOf(root), { scenario, ...options });
const names = (nodes) => nodes.map(({ name }) => name);

describe('a bug that needs two faults and a cancel', () => {
  // Only the third way to take the part lacks its Finally, and a failed Carry is harmless there.
  const planted = `<Fallback>
    <Sequence><Grasp name="top"/><Finally><ForceSuccess><Carry/></ForceSuccess><ForceSuccess><Release/></ForceSuccess></Finally></Sequence>
    <Sequence><Grasp name="side"/><Finally><ForceSuccess><Carry/></ForceSuccess><ForceSuccess><Release/></ForceSuccess></Finally></Sequence>
    <Sequence><Grasp name="pinch"/><ForceSuccess><Carry/></ForceSuccess><Release/></Sequence>
  </Fallback>`;
  const sentence = 'whenever Grasp succeeded, Release runs before the end';
  const scenario = {
    blackboard: { unused: 1 },
    leaves: { Grasp: { takes: 2 }, Release: { takes: 9 } },
    expect: [sentence],
  };

  test('is found, with the smallest scenario that replays it', async () => {
    const [{ outcome, message, counterexample }] = (await search(planted, scenario)).verdicts;
    expect(outcome).toBe('broken');
    expect(counterexample.scenario).toBe(`version: 1
description: top fails; side fails; a cancel at 6.5 s
leaves:
  Grasp: { takes: 2 }
events:
  - { at: 6.5s, do: cancel }
faults:
  - { leaf: top, result: failure }
  - { leaf: side, result: failure }
expect:
  - ${sentence}
`);
    const replay = await rehearse(missionOf(planted), { scenario: counterexample.scenario });
    expect(replay.verdicts).toEqual([{ expectation: sentence, outcome, message }]);
    expect(replay.timeline).toEqual(counterexample.timeline);
  });

  test.each([{ maxFaults: 1 }, { cancels: false }])('is not found with %j', async (bounds) => {
    const { verdicts, complete } = await search(planted, scenario, bounds);
    expect([verdicts[0].outcome, complete]).toEqual(['met', true]);
  });
});

test('each case is rehearsed once', async () => {
  // None, and a cancel in A or in B; A fails or hangs, each also canceled; the same for B.
  expect((await search('<Sequence><A/><B/></Sequence>')).rehearsals).toBe(3 + 4 + 4);
});

test('single faults that fail the mission, hangs with no timeout and nodes never reached are listed', async () => {
  const { fatalFaults, fatalHangs, neverReached, endless } = await search(
    `<Sequence>
      <IsReady/>
      <Timeout msec="5000"><Drive/></Timeout>
      <Fallback><A/><B/><C/><Sequence name="last"><D/></Sequence></Fallback>
      <Blink _skipIf="true"/>
    </Sequence>`,
  );
  expect(fatalFaults.map(({ cause }) => cause)).toEqual(['IsReady::2 is false', 'Drive::4 fails']);
  expect(names(fatalHangs)).toEqual(['A', 'B']);
  expect(names(neverReached)).toEqual(['last', 'Blink']);
  expect(endless).toEqual([]);
});

test('a leaf that keeps failing shows an endless loop, and a long loop is not taken for one', async () => {
  const root = (count) => `<RetryUntilSuccessful num_attempts="${count}"><Dock/></RetryUntilSuccessful>`;
  const [{ kind, node, counterexample }] = (await search(root(-1), { timeLimit: 400 }, { maxFaults: 1 })).endless;
  expect([kind, node.type, counterexample.causes]).toEqual([
    'loop',
    'RetryUntilSuccessful',
    ['Dock::2 fails every time'],
  ]);
  expect((await rehearse(missionOf(root(-1)), { scenario: counterexample.scenario })).status).toBe('UNFINISHED');
  const long = await search(root(200), {}, { maxFaults: 1 });
  expect([long.endless, long.fatalFaults.length]).toEqual([[], 1]);
});

test('a guard is turned during each action that it watches, and replays at that time', async () => {
  const root = '<ReactiveSequence><IsClear/><Sequence><A/><Open/><Close/></Sequence></ReactiveSequence>';
  const scenario = { expect: ['Close is never halted'] };
  const [{ counterexample }] = (await search(root, scenario, { cancels: false })).verdicts;
  expect(counterexample.causes).toEqual(['IsClear::2 is false at 2.01 s']);
  const replay = await rehearse(missionOf(root), { scenario: counterexample.scenario });
  expect(linesOf(replay)).toContain('2010 Close halt');
});

test('a patrol that never ends is searched in its first rounds', async () => {
  const { complete, endless, fatalFaults, baseline } = await search(
    '<KeepRunningUntilFailure><Sequence><A/><B/></Sequence></KeepRunningUntilFailure>',
    { timeLimit: '10 min' },
  );
  expect([complete, baseline.status, endless.length, fatalFaults.length]).toEqual([true, 'UNFINISHED', 1, 2]);
});

test('nodes with code run it, except in the calls that are made to go wrong', async () => {
  const Drive = action('Drive', { run: (_, { sleep }) => sleep(300) });
  const { baseline, fatalFaults, standIns } = await search('<Drive/>', {}, { nodes: [Drive] });
  expect([baseline.elapsedMs, fatalFaults.length, standIns]).toEqual([300, 1, []]);
});

test('an injected failure writes the error code that the recovery looks for', async () => {
  const root = '<Fallback><Drive error="{e}"/><Recover _failureIf="e != 7"/></Fallback>';
  const plugins = [{ name: 'drives', outputsOnFailure: { Drive: { error: 7 } } }];
  const blackboard = { e: 0 };
  const fatal = async (scenario, options) => (await search(root, scenario, options)).fatalFaults.length;
  expect(await fatal({}, { blackboard })).toBe(1);
  expect(await fatal({}, { blackboard, plugins })).toBe(0);
  expect(await fatal({ leaves: { Drive: { outputsOnFailure: { error: 7 } } } }, { blackboard })).toBe(0);
});

test('a hang under a guard with code is fatal only if no timeout comes, however late', async () => {
  const nodes = [condition('IsOk', { test: () => true })];
  const root =
    '<ReactiveSequence><IsOk/><Sequence><Timeout msec="9000"><A/></Timeout><B/></Sequence></ReactiveSequence>';
  const { fatalHangs } = await search(root, { timeLimit: 12 }, { nodes, maxFaults: 1, cancels: false });
  expect(names(fatalHangs)).toEqual(['B']);
});

test('a search that is cut short says so', async () => {
  const root = '<Sequence><A/><B/><C/></Sequence>';
  expect(await search(root, {}, { maxRehearsals: 5 })).toMatchObject({ rehearsals: 5, complete: false });
  const controller = new AbortController();
  const onProgress = ({ done }) => done === 3 && controller.abort();
  expect(await search(root, {}, { signal: controller.signal, onProgress })).toMatchObject({
    rehearsals: 3,
    complete: false,
  });
});

test('on generated trees it agrees with trying every set of failing leaves', async () => {
  const leaves = ['A', 'B', 'C', 'D', 'E'];
  const join = (parts: fc.Arbitrary<string>[]) =>
    fc
      .tuple(
        fc.constantFrom('Sequence', 'Fallback', 'ParallelAll'),
        fc.constantFrom('Inverter', 'ForceSuccess', 'Sequence'),
        ...parts,
      )
      .map(([control, around, ...inner]) => `<${around}><${control}>${inner.join('')}</${control}></${around}>`);
  const [a, b, c, d, e] = leaves.map((name) => fc.constant(`<${name}/>`));
  const sets = [[], ...leaves.flatMap((one, i) => [[one], ...leaves.slice(i + 1).map((other) => [one, other])])];
  const sentences = leaves.map((name) => `${name} never runs`).concat('the mission fails');
  const property = fc.asyncProperty(join([join([a, b]), join([c, join([d, e])])]), async (root) => {
    const fewest = sentences.map(() => Infinity);
    for (const set of sets) {
      const scenario = { expect: sentences, faults: set.map((leaf) => ({ leaf, result: 'failure' })) };
      for (const [i, { outcome }] of (await rehearse(missionOf(root), { scenario })).verdicts.entries()) {
        if (outcome === 'broken') fewest[i] = Math.min(fewest[i], set.length);
      }
    }
    const { verdicts } = await search(root, { expect: sentences, leaves: { '*': { takes: 0 } } }, { cancels: false });
    expect(verdicts.map(({ counterexample }) => counterexample?.causes.length ?? Infinity)).toEqual(fewest);
  });
  await fc.assert(property, { seed: 3, numRuns: 6 });
});

describe('many runs', () => {
  const xml = missionOf('<Sequence><RetryUntilSuccessful num_attempts="2"><A/></RetryUntilSuccessful><B/></Sequence>');
  const scenario = {
    leaves: { A: { failureRate: 0.5 }, B: { takes: [1, 3] } },
    expect: ['A runs once', 'B runs at most once'],
  };

  test('give the success rate and the durations that the odds predict', async () => {
    const { statuses, successInterval, durationsMs, verdicts } = await rehearseMany(xml, { scenario, runs: 600 });
    expect(statuses.SUCCEEDED + statuses.FAILED).toBe(600);
    expect(successInterval[0]).toBeLessThan(0.75);
    expect(successInterval[1]).toBeGreaterThan(0.75);
    expect(successInterval[1] - successInterval[0]).toBeCloseTo(0.07, 2);
    expect(durationsMs.mean / 1000).toBeCloseTo(4 / 3 + 2, 0);
    expect([durationsMs.min >= 2000, durationsMs.max <= 5000]).toEqual([true, true]);
    expect(verdicts[0].count / 600).toBeCloseTo(0.5, 1);
    expect(verdicts[1]).toEqual({ expectation: 'B runs at most once', outcome: 'met' });
  });

  test('name a seed that replays each reason', async () => {
    const [{ seed, reason }] = (await rehearseMany(xml, { scenario, runs: 30, seed: 100 })).reasons;
    expect((await rehearse(xml, { scenario, seed })).reason).toBe(reason);
  });

  test('do not see what an earlier one did to a list', async () => {
    const Take = action('Take', { run: async (_, { blackboard }) => void blackboard.get('parts').pop().length });
    const options = { nodes: [Take], blackboard: { parts: ['a'] }, runs: 3 };
    expect((await rehearseMany(missionOf('<Take/>'), options)).successRate).toBe(1);
  });
});

test('keys that YAML cannot hold are given to each rehearsal, and stay out of the replay', async () => {
  const robot = { speed: 2 };
  robot.self = robot;
  const blackboard = { robot, callback: () => 1, shelf: 'A3' };
  const ports = { a: input.unknown(), b: input.unknown(), c: input.string() };
  const nodes = [condition('IsSane', { ports, test: ({ a }) => a.self === a && a !== robot })];
  const root =
    '<Sequence><IsSane a="{robot}" b="{callback}" c="{shelf}"/><ForceSuccess><Go/></ForceSuccess></Sequence>';
  const { verdicts } = await search(root, { expect: ['Go never fails'] }, { blackboard, nodes });
  const { causes, scenario } = verdicts[0].counterexample;
  expect(causes).toEqual(['Go::4 fails']);
  expect(scenario).toContain('blackboard:\n  shelf: A3\nfaults:');
});
