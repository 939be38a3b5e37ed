import { action, control, decorator, input, output, polledAction, syncAction } from 'missiontree';
import { navigation, simulatedBase } from 'missiontree/navigation';
import { assertExpectations, formatReport, rehearse, verify } from 'missiontree/testing';
import { describe, expect, test } from 'vitest';
import { missionOf } from '../../run-tree.js';

/** Verifies the XML of one root node, and holds each counterexample against a rehearsal. */
async function prove(root: string, scenario = {}, { more = '', ...options } = {}) {
  const mission = missionOf(root, more);
  const report = await verify(mission, { scenario, ...options });
  for (const { expectation, counterexample } of report.verdicts) {
    if (!counterexample) continue;
    const { verdicts } = await rehearse(mission, { ...options, scenario: counterexample.scenario, maxSteps: 5000 });
    expect(verdicts[0]).toMatchObject({ expectation, outcome: 'broken' });
  }
  const [first] = report.verdicts;
  return { ...report, ...first, outcomes: report.verdicts.map(({ outcome }) => outcome) };
}

const outcomeOf = async (root: string, sentence: string, rest = {}, options = {}) =>
  (await prove(root, { expect: [sentence], ...rest }, options)).outcome;

const NO_CANCELS = { verify: { cancels: false } };

describe('faults and their order', () => {
  test('it finds what only six failures reach, and writes it in a few lines', async () => {
    const root = '<Fallback><RetryUntilSuccessful num_attempts="6"><Try/></RetryUntilSuccessful><Escape/></Fallback>';
    const { outcomes, counterexample, complete } = await prove(root, { expect: ['Escape never runs'] });
    expect([complete, outcomes]).toEqual([true, ['broken', 'proved', 'proved']]);
    expect(counterexample?.scenario).toBe(
      'version: 1\ndescription: Try::3 fails (6 times)\nleaves:\n  Try: failure\nexpect:\n  - Escape never runs\n',
    );
  });

  test('the robot never drives with the arm out, unless a failed Stow is passed over', async () => {
    const sentence = 'Drive never runs between Extend starting and Stow succeeding';
    const round = (stow) => `<Repeat num_cycles="-1"><Sequence><Drive/><Extend/>${stow}</Sequence></Repeat>`;
    expect(await outcomeOf(round('<Stow/>'), sentence)).toBe('proved');
    expect(await outcomeOf(round('<ForceSuccess><Stow/></ForceSuccess>'), sentence)).toBe('broken');
  });

  test('actions side by side end in any order', async () => {
    const root = '<Parallel><Sequence><A/><B/></Sequence><Sequence><C/><D/></Sequence></Parallel>';
    expect(await outcomeOf(root, 'D starts after A has ended')).toBe('broken');
    expect(
      await outcomeOf(root, 'D starts after A has ended', { leaves: { A: { takes: [1, 2] }, C: { takes: 3 } } }),
    ).toBe('proved');
  });

  test('a cancel may fall between the end of an action and the tick that acts on it', async () => {
    const root = '<Sequence><Grasp/><Finally><Carry/><Release/></Finally></Sequence>';
    const sentence = 'whenever Grasp succeeds, Release runs';
    expect(await outcomeOf(root, sentence)).toBe('broken');
    expect(await outcomeOf(root, sentence, NO_CANCELS)).toBe('proved');
    expect(await outcomeOf('<Finally><Sequence><Grasp/><Carry/></Sequence><Release/></Finally>', sentence)).toBe(
      'proved',
    );
  });

  test('a guard may turn at any look', async () => {
    const root = '<Timeout msec="60000"><ReactiveSequence><IsClear/><Drive/></ReactiveSequence></Timeout>';
    const { counterexample } = await prove(root, { expect: ['Drive is never halted'], ...NO_CANCELS });
    expect(counterexample?.causes).toEqual(['IsClear::3 is false']);
  });

  test('an action with effects that is ticked as a guard runs at every beat', async () => {
    const nodes = [syncAction('Dose', { run() {} })];
    const root = '<ReactiveSequence><Dose/><Stir/></ReactiveSequence>';
    const scenario = { leaves: { Dose: 'success' } };
    expect(await outcomeOf(root, 'Dose runs at most 3 times', scenario, { nodes })).toBe('broken');
  });

  test('a tick that asks many conditions does not multiply their answers', async () => {
    const guards = '<Fallback><IsA/><IsB/></Fallback>'.repeat(40);
    const { complete, states } = await prove(`<ReactiveSequence>${guards}<Work/></ReactiveSequence>`);
    expect([complete, states < 500]).toEqual([true, true]);
  });
});

describe('time', () => {
  test('timers come in the order of their lengths', async () => {
    const within = (msec) => `<Fallback><Timeout msec="1000"><Sleep msec="${msec}"/></Timeout><Alarm/></Fallback>`;
    const { outcome, assumptions } = await prove(within(999), { expect: ['Alarm never runs'] });
    expect([outcome, assumptions.at(-1)]).toEqual(['proved', expect.stringContaining('come on time')]);
    expect(await outcomeOf(within(1001), 'Alarm never runs')).toBe('broken');
  });

  test('"within" holds only if something bounds the actions', async () => {
    const root = '<Timeout msec="2000"><Drive/></Timeout>';
    const stops = { leaves: { Drive: { stopsIn: 0.5 } } };
    expect(await outcomeOf(root, 'the mission ends within 2.5 s', stops)).toBe('proved');
    expect(await outcomeOf(root, 'the mission ends within 2.4 s', stops)).toBe('broken');
    expect(await outcomeOf('<Drive/>', 'the mission ends within 2 h')).toBe('broken');
  });

  test('a timeout ends a loop that takes no time', async () => {
    const root =
      '<Timeout msec="20"><RetryUntilSuccessful num_attempts="-1"><IsThere/></RetryUntilSuccessful></Timeout>';
    expect(await outcomeOf(root, 'the mission always ends')).toBe('proved');
    expect(await outcomeOf(root, 'the mission succeeds', NO_CANCELS)).toBe('broken');
  });
});

describe('ends', () => {
  test('a retry without a limit may never end, and so may an action that hangs', async () => {
    const retry = (n) => `<RetryUntilSuccessful num_attempts="${n}"><Try/></RetryUntilSuccessful>`;
    expect(await outcomeOf(retry(-1), 'the mission always ends')).toBe('broken');
    expect(await outcomeOf(retry(50), 'the mission always ends')).toBe('proved');
    expect(await outcomeOf(retry(50), 'the mission always ends', { verify: { hangs: true } })).toBe('broken');
    const limited = `<Timeout msec="5000">${retry(-1)}</Timeout>`;
    expect(await outcomeOf(limited, 'the mission always ends', { verify: { hangs: ['Try'] } })).toBe('proved');
  });

  test('a loop that needs its answers in turn is replayed without end', async () => {
    const root =
      '<KeepRunningUntilFailure><Sequence><A/><Inverter><A/></Inverter></Sequence></KeepRunningUntilFailure>';
    expect(await outcomeOf(root, 'the mission always ends')).toBe('broken');
  });

  test('"can succeed" needs one way', async () => {
    expect(await outcomeOf('<Sequence><A/><Inverter><IsB/></Inverter></Sequence>', 'the mission can succeed')).toBe(
      'proved',
    );
    expect(await outcomeOf('<ForceFailure><A/></ForceFailure>', 'the mission can succeed')).toBe('broken');
  });
});

describe('what it always looks for', () => {
  const locks = (first, second) =>
    `<Lock resource="${first}"><Sequence><A/><Lock resource="${second}"><B/></Lock></Sequence></Lock>`;

  test('locks that are taken in two orders, even if the failure is swallowed', async () => {
    const both = (other) => `<ForceSuccess><Parallel>${locks('a', 'b')}${other}</Parallel></ForceSuccess>`;
    expect(await prove(both(locks('b', 'a')))).toMatchObject({
      outcome: 'broken',
      message: expect.stringContaining('deadlock'),
    });
    expect((await prove(both(locks('a', 'b')))).outcomes).toEqual(['proved', 'proved']);
  });

  test('a wait for a key that nothing can write', async () => {
    const root = '<WaitValueUpdate entry="go"><A/></WaitValueUpdate>';
    expect((await prove(root)).outcomes).toEqual(['broken', 'proved']);
    expect((await prove(root, { verify: { changes: { go: [1] } } })).outcomes).toEqual(['proved', 'proved']);
  });

  test('a loop that keeps changing keys is no deadlock', async () => {
    const root = '<KeepRunningUntilFailure><Script code="on := !on"/></KeepRunningUntilFailure>';
    expect((await prove(root, { blackboard: { on: false } })).outcomes).toEqual(['proved', 'proved']);
  });

  test('a key that is not set on one branch', async () => {
    const root = '<Sequence><Fallback><A _onSuccess="n := 1"/><B/></Fallback><Script code="m := n"/></Sequence>';
    const { verdicts } = await prove(root);
    expect(verdicts[1]).toMatchObject({ outcome: 'broken', message: expect.stringContaining('"n" is not set') });
  });
});

describe('values', () => {
  const root =
    '<Sequence><Weigh kg="{load}"/><Precondition if="load &gt; 5" else="SUCCESS"><Help/></Precondition></Sequence>';
  const weighs = (kg) => ({ verify: { outputs: { Weigh: { kg } } } });

  test('outputs and inputs take each value that the scenario lists', async () => {
    expect(await outcomeOf(root, 'Help never runs', weighs([1, 5]))).toBe('proved');
    expect(await outcomeOf(root, 'Help never runs', weighs([1, 9]))).toBe('broken');
    const given = (load) => ({ verify: { inputs: { load }, outputs: { Weigh: { kg: [] } } } });
    expect(await outcomeOf(root, 'whenever Help starts, load < 8', given([1, 7]))).toBe('proved');
    expect(await outcomeOf(root, 'whenever Help starts, load < 8', given([1, 8]))).toBe('broken');
  });

  test('an output that a script reads, and whose values are not given, leaves everything unproved', async () => {
    const { complete, outcomes, gaps } = await prove(root, { blackboard: { load: 0 }, expect: ['always load < 100'] });
    expect([complete, outcomes]).toEqual([false, ['undecided', 'undecided', 'undecided']]);
    expect(gaps).toEqual([expect.stringContaining('outputs: { Weigh: { kg: [...] } }')]);
  });

  test('a leaf without a model may or may not write a key that it is given', async () => {
    const watching =
      '<ForceSuccess><Repeat num_cycles="2"><Sequence><WasEntryUpdated entry="k"/><Use value="{k}"/></Sequence></Repeat></ForceSuccess>';
    expect(await outcomeOf(watching, 'Use runs at most 1 time', { blackboard: { k: 1 } })).toBe('broken');
  });

  test('an error that may lie in a made-up value is no breach', async () => {
    const { outcomes } = await prove(
      `<Sequence><Ask name="q" answer="{a}"/><Script code="b := 'Hello ' + a"/></Sequence>`,
    );
    expect(outcomes).toEqual(['undecided', 'undecided']);
  });

  test('a value that only goes from one leaf to another need not be given', async () => {
    const idle = { run: () => Promise.reject(new Error('ran')) };
    const nodes = [
      action('Find', { ports: { at: output.number() }, ...idle }),
      action('Go', { ports: { to: input.number() }, ...idle }),
    ];
    const { outcomes } = await prove(
      '<Sequence><Find at="{p}"/><Go to="{p}"/></Sequence>',
      { expect: ['Go never fails'] },
      { nodes },
    );
    expect(outcomes).toEqual(['broken', 'proved', 'proved']);
  });
});

describe('pauses and power cuts', () => {
  const nodes = [action('Drive', { repeatable: true, run: async () => {} }), action('Dose', { run: async () => {} })];
  const root = '<Sequence><Drive/><Dose/></Sequence>';
  const scenario = (verify) => ({
    expect: ['Drive runs at most 1 time', 'Dose runs at most 1 time', 'the mission always ends'],
    verify,
  });

  test('an action that a power cut has interrupted, and that is then halted, has stopped', async () => {
    const cleaned = '<Finally><Dose/><Sleep msec="40"/></Finally>';
    expect(await outcomeOf(cleaned, 'Sleep and Dose never run together', { verify: { powerCuts: true } })).toBe(
      'proved',
    );
  });

  test.each([{ pauses: true }, { powerCuts: 2 }])('%o starts again only what is repeatable', async (more) => {
    expect((await prove(root, scenario(more), { nodes })).outcomes).toEqual([
      'broken',
      'proved',
      'proved',
      'proved',
      'proved',
    ]);
  });
});

describe('nothing is proved where something was left out', () => {
  const leftOut = async (root, options = {}) => {
    const { complete, outcomes, gaps } = await prove(root, {}, options);
    expect([complete, outcomes]).toEqual([false, ['undecided', 'undecided']]);
    return gaps.join('\n');
  };

  test('at the limit of states, which names a key that grows', async () => {
    const root = '<Repeat num_cycles="-1"><Sequence><Lap/><Script code="laps += 1"/></Sequence></Repeat>';
    expect(await leftOut(root, { blackboard: { laps: 0 }, maxStates: 1000 })).toMatch(/limit of 1000 states.*"laps"/);
  });

  test('after an interruption', async () => {
    const stop = new AbortController();
    const root = '<Repeat num_cycles="100000000"><Lap/></Repeat>';
    expect(await leftOut(root, { signal: stop.signal, onProgress: () => stop.abort() })).toContain('interrupted');
  });

  test('through a control that has no code', async () => {
    expect(await leftOut('<Sometimes><A/></Sometimes>')).toContain('Sometimes has no code');
  });

  test.each([
    ['reads the time', { tick: ({ now, child }) => (now > 5000 ? child.tick() : 'SUCCESS') }],
    ['keeps a function', { state: () => ({ next: () => true }), tick: ({ child }) => child.tick() }],
    ['waits for a call', { tick: (node) => node.waitForWake() }],
  ])('through a decorator that %s', async (why, spec) => {
    const { gaps, outcomes } = await prove('<Mine><A/></Mine>', {}, { nodes: [decorator('Mine', spec)] });
    expect([gaps.join(), outcomes]).toEqual([expect.stringContaining(why), expect.not.arrayContaining(['proved'])]);
  });

  test('through a leaf that builds a tree', async () => {
    const nodes = [control('Plan', { children: 0, tick: () => 'SUCCESS' })];
    expect(await leftOut('<Plan/>', { nodes })).toContain('builds a tree');
  });

  test('"always" about a key that never has a value', async () => {
    expect(await outcomeOf('<Script code="speed := 9"/>', 'always sped < 2')).toBe('undecided');
  });
});

describe("a user's controls run their own code", () => {
  test('one that reads a key without a port, or asks why a child failed', async () => {
    const ByKey = decorator('ByKey', {
      tick: ({ blackboard, child }) => (blackboard.get('k') === 2 ? child.tick() : 'SUCCESS'),
    });
    const keyed =
      '<Sequence><Fallback><A _onSuccess="k := 1"/><B _onSuccess="k := 2"/></Fallback><C/><ByKey><D/></ByKey></Sequence>';
    expect(await outcomeOf(keyed, 'D never runs', {}, { nodes: [ByKey] })).toBe('broken');

    const OnTimeout = control('OnTimeout', {
      tick({ children: [work, alarm] }) {
        const status = work.status === 'FAILURE' ? work.status : work.tick();
        return status === 'FAILURE' && work.failure?.code === 'timeout' ? alarm.tick() : status;
      },
    });
    const blamed = '<OnTimeout><Finally><Timeout msec="9"><A/></Timeout><B/></Finally><D/></OnTimeout>';
    expect(await outcomeOf(blamed, 'D never runs', {}, { nodes: [OnTimeout] })).toBe('broken');
  });

  test("the robot's claims keep its moves apart, and a RateController's period is followed", async () => {
    const plugins = () => [navigation({ robots: { r1: simulatedBase() } })];
    const moves = '<Parallel><Spin spin_dist="1"/><NavigateToPose goal="1;0;0"/></Parallel>';
    expect(await outcomeOf(moves, 'Spin and NavigateToPose never run together', {}, { plugins })).toBe('proved');
    const paced = '<PipelineSequence><RateController hz="1"><Plan/></RateController><Follow/></PipelineSequence>';
    const takes = (Follow) => ({ leaves: { Plan: { takes: 0.1 }, Follow: { takes: Follow } } });
    expect(await outcomeOf(paced, 'Plan runs at most 2 times', takes(2), { plugins })).toBe('proved');
    expect(await outcomeOf(paced, 'Plan runs at most 2 times', takes(3), { plugins })).toBe('broken');
  });
});

test('a misspelt name is refused, and assertExpectations lets only proofs pass', async () => {
  await expect(prove('<Dock/>', { expect: ['Dok never runs'] })).rejects.toThrow('Did you mean "Dock"?');
  const report = await verify(missionOf('<Sometimes><A/></Sometimes>'));
  expect(() => assertExpectations(report)).toThrow(/^Not proved: the mission never deadlocks/);
  expect(formatReport(report)).toMatch(/Left out:\n.*Sometimes has no code.*0 proved, 0 broken, 2 undecided\.$/s);
});

test('a proof names the polled actions, whose ends it takes to fall between ticks', async () => {
  const nodes = [polledAction('Open', { poll: () => 'SUCCESS', halt() {} })];
  const { assumptions } = await prove('<Sequence><Open/><Enter/></Sequence>', {}, { nodes });
  expect(assumptions.filter((sentence) => sentence.includes('polled'))).toEqual([expect.stringMatching(/: Open\.$/)]);
});
