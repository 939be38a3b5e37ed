import { action, condition, control, input, output, parseMission, polledAction } from 'missiontree';
import { navigation, simulatedBase } from 'missiontree/navigation';
import { assertExpectations, rehearse, rehearseMany } from 'missiontree/testing';
import { describe, expect, test } from 'vitest';
import { missionOf } from '../run-tree.js';
import { play } from './play.js';

describe('stand-ins', () => {
  test('an unknown action takes a second, an unknown condition is true, and both are listed', async () => {
    const { lines, status, standIns } = await play('<Sequence><IsFree/><Undock/><Sleep msec="500"/></Sequence>');
    expect(status).toBe('SUCCEEDED');
    expect(lines).toEqual([
      '0 IsFree success',
      '0 Undock start',
      '1000 Undock success',
      '1000 Sleep start',
      '1500 Sleep success',
    ]);
    expect(standIns).toEqual([
      { type: 'IsFree', kind: 'condition', why: 'unknown' },
      { type: 'Undock', kind: 'action', why: 'unknown' },
    ]);
  });

  test('an unknown decorator hands on the status, and an unknown control goes by its name', async () => {
    const { lines } = await play(
      '<MyFallback><Throttle hz="2"><A/></Throttle><InTurn><B/><C/></InTurn><D/></MyFallback>',
      { leaves: { A: 'failure', '*': { takes: 0 } } },
    );
    expect(lines).toEqual(['0 A failure', '0 B success', '0 C success']);
  });

  test('a leaf that a reactive control asks at each beat answers at once, whatever its name', async () => {
    const { lines } = await play(
      '<ReactiveSequence><Fallback><BatteryOk/><Charge/></Fallback><Patrol/></ReactiveSequence>',
      { leaves: { BatteryOk: ['failure', 'success'], Charge: 'hang' }, timeLimit: 5 },
    );
    expect(lines).toEqual(['0 BatteryOk failure', '0 Charge start']);
  });

  test('a model gives the kind and the outputs', async () => {
    const palette = parseMission(
      `<root BTCPP_format="4"><TreeNodesModel>
        <Condition ID="Weigh"><output_port name="kg" type="double"/></Condition></TreeNodesModel></root>`,
    );
    const scenario = { leaves: { Weigh: { outputs: { kg: 4.5 } } } };
    const { blackboard, standIns } = await play('<Weigh kg="{load}"/>', scenario, { models: [palette] });
    expect([blackboard, standIns]).toEqual([{ load: 4.5 }, [{ type: 'Weigh', kind: 'condition', why: 'model' }]]);
  });

  test('a mistake in a known node, or in its name, is refused', async () => {
    const plugins = [{ name: 'timing', nodes: [action('Wait', { run: () => Promise.reject(new Error('ran')) })] }];
    await expect(play('<Wait seconds="3"/>', {}, { plugins })).rejects.toThrow(/no port "seconds".*give its model/);
    await expect(play('<Sequense><A/><B/></Sequense>')).rejects.toThrow('Did you mean "Sequence"?');
    expect((await play('<Control ID="Sequense"><A/><B/></Control>')).status).toBe('SUCCEEDED');
  });

  test('a name that is only near a known one is a warning', async () => {
    const { warnings } = await play('<MySequence><A/><B/></MySequence>');
    expect(warnings.map(({ message }) => message)).toEqual([expect.stringContaining('Did you mean "Sequence"?')]);
  });

  test('a declared stand-in keeps its ports and never runs its code', async () => {
    const Open = action('Open', { ports: { door: input.integer() }, run: () => Promise.reject(new Error('ran')) });
    for (const options of [{ standIns: [Open] }, { plugins: [{ name: 'doors', nodes: [Open], standIns: [Open] }] }]) {
      const { status, timeline, standIns } = await play('<Open door="3"/>', {}, options);
      expect([status, timeline[0].values, standIns[0].why]).toEqual(['SUCCEEDED', { door: 3 }, 'declared']);
      await expect(play('<Open door="red"/>', {}, options)).rejects.toThrow('not a whole number');
    }
  });
});

describe('scripts', () => {
  test('results come in turn and the last one stays', async () => {
    const results = [{ result: 'failure', times: 2, takes: '200ms' }, 'success'];
    const { lines } = await play(
      '<Repeat num_cycles="2"><RetryUntilSuccessful num_attempts="3"><Grasp/></RetryUntilSuccessful></Repeat>',
      { leaves: { Grasp: { results, takes: 2 } } },
    );
    expect(lines.filter((line) => !line.endsWith('start'))).toEqual([
      '200 Grasp failure',
      '400 Grasp failure',
      '2400 Grasp success',
      '4400 Grasp success',
    ]);
  });

  test('a name counts before a type, a path before a name alone, and what they leave open comes from wider scripts', async () => {
    const { timeline } = await play(
      '<Sequence><Go/><Go name="home"/><SubTree ID="Fetch" name="fetch"/><SubTree ID="Fetch"/><Beep/></Sequence>',
      {
        leaves: {
          'fetch/home': { takes: 5 },
          home: { takes: 4 },
          Go: { takes: 3 },
          'Fetch::6/Go::7': { takes: 6 },
          '*': { takes: 2 },
          Beep: 'success',
        },
      },
      { more: '<BehaviorTree ID="Fetch"><Go name="home"/></BehaviorTree>' },
    );
    const ends = timeline.filter(({ event }) => event === 'success').map(({ elapsedMs }) => elapsedMs / 1000);
    expect(ends.map((time, i) => time - (ends[i - 1] ?? 0))).toEqual([3, 4, 5, 6, 2]);
  });

  test('a pattern leaves built-in nodes alone, and * leaves conditions alone', async () => {
    const { lines } = await play('<Fallback><A/><Inverter><IsUp/></Inverter><IsDown/><AlwaysSuccess/></Fallback>', {
      leaves: { '*': { result: 'failure', takes: 0 }, '*Do*': false },
    });
    expect(lines).toEqual([
      '0 A failure',
      '0 IsUp success',
      '0 Inverter failure',
      '0 IsDown failure',
      '0 AlwaysSuccess success',
    ]);
  });

  test('a whole subtree can be scripted as one leaf', async () => {
    const more = '<BehaviorTree ID="Fetch"><Go/></BehaviorTree>';
    const { lines } = await play('<SubTree ID="Fetch"/>', { leaves: { Fetch: 'failure' } }, { more });
    expect(lines).toEqual(['0 Fetch start', '1000 Fetch failure']);
  });

  test("a failure carries its code and message, and writes only its own turn's outputs", async () => {
    const results = [{ result: 'failure', code: 'empty', message: 'Nothing there.', outputs: { error: 7 } }];
    const { failure, blackboard } = await play('<Grasp width="{w}" error="{e}"/>', {
      leaves: { Grasp: { outputs: { width: 1 }, results } },
    });
    expect(failure).toMatchObject({ code: 'empty', message: 'Nothing there.' });
    expect(blackboard).toEqual({ e: 7 });
  });

  test('the next goal waits for a slow stop', async () => {
    const { lines } = await play('<Fallback><Timeout msec="1000"><Far/></Timeout><Home/></Fallback>', {
      leaves: { Far: { result: 'hang', stopsIn: '300ms' }, Home: { takes: 0.1 } },
    });
    expect(lines).toEqual([
      '0 Far start',
      '1000 Far halt',
      '1300 Far stopped',
      '1300 Timeout failure',
      '1300 Home start',
      '1400 Home success',
    ]);
  });

  test.each([
    [{ result: 'hang', stopsIn: 'never' }, 'not-stopped'],
    [{ result: 'lost', takes: 0.5 }, 'unknown-outcome'],
    [{ result: 'lost', takes: 0 }, 'unknown-outcome'],
  ])('nothing more starts after %j', async (Far, code) => {
    const root = '<Fallback><Timeout msec="1000"><Far/></Timeout><Home/></Fallback>';
    const { failure, lines } = await play(root, { leaves: { Far } });
    expect(failure.code).toBe(code);
    expect(lines.join()).not.toContain('Home');
  });

  test('one seed repeats exactly, and another differs', async () => {
    const root = '<Repeat num_cycles="20"><ForceSuccess><A/></ForceSuccess></Repeat>';
    const scenario = { leaves: { A: { failureRate: '50%', takes: [1, 3] } } };
    const [one, again, other] = await Promise.all([5, 5, 6].map((seed) => play(root, scenario, { seed })));
    expect(again.lines).toEqual(one.lines);
    expect(other.lines).not.toEqual(one.lines);
    expect(one.elapsedMs).toBeGreaterThan(25_000);
    expect(one.elapsedMs).toBeLessThan(55_000);
  });
});

describe('nodes with code', () => {
  const Drive = action('Drive', {
    ports: { metres: output.number() },
    run: (_, { sleep }) => sleep(250).then(() => ({ metres: 3 })),
  });
  const twice = '<Repeat num_cycles="2"><ForceSuccess><Drive metres="{m}"/></ForceSuccess></Repeat>';

  test('they run, also under a pattern that gives no result', async () => {
    const { elapsedMs, standIns, blackboard } = await play(
      twice,
      { leaves: { '*': { takes: 9 } } },
      { nodes: [Drive] },
    );
    expect([elapsedMs, standIns, blackboard]).toEqual([500, [], { m: 3 }]);
  });

  test('a script or a fault takes the place of single calls', async () => {
    const expected = ['0 Drive start', '1000 Drive failure', '1000 Drive start', '1250 Drive success'];
    for (const scenario of [
      { leaves: { Drive: ['failure', 'real'] } },
      { faults: [{ leaf: 'Drive', result: 'failure' }] },
    ]) {
      expect((await play(twice, scenario, { nodes: [Drive] })).lines).toEqual(expected);
    }
  });

  test('one that first looks at its signal after a halt finds it aborted', async () => {
    const seen: string[] = [];
    const Late = action('Late', {
      async run(_, context) {
        await context.clock.sleep(200);
        seen.push(context.signal.reason?.name);
      },
    });
    await play('<Timeout msec="100"><Late/></Timeout>', {}, { nodes: [Late] });
    expect(seen).toEqual(['AbortError']);
  });

  test('a polled action is halted by its own code', async () => {
    let halts = 0;
    const Spin = polledAction('Spin', { poll: () => 'RUNNING', halt: () => void halts++ });
    const { lines } = await play('<Spin/>', { events: [{ at: 0.05, do: 'cancel' }] }, { nodes: [Spin] });
    expect([halts, lines]).toEqual([1, ['0 Spin start', '50 cancel', '50 Spin halt', '50 Spin stopped']]);
  });

  test('the leaves of an attached tree are scripted too', async () => {
    const definition = parseMission(missionOf('<Drive name="planned"/>'));
    const Plan = control('Plan', {
      children: 0,
      tick: (node) => (node.children[0] ?? node.attach({ definition })).tick(),
    });
    const { lines } = await play('<Plan/>', { leaves: { planned: 'failure' } }, { nodes: [Plan, Drive] });
    expect(lines).toEqual(['0 Plan start', '0 planned start', '1000 planned failure', '1000 Plan failure']);
  });
});

describe('events', () => {
  const patrol = '<ReactiveSequence><IsClear/><Patrol _while="battery > 20"/></ReactiveSequence>';
  const base = { blackboard: { battery: 90 }, leaves: { Patrol: { takes: '10 min' } } };

  test('a guard is in the timeline once, and again when its answer changes', async () => {
    const { lines } = await play(patrol, { ...base, events: [{ at: '5 min', leaves: { IsClear: 'failure' } }] });
    expect(lines).toEqual([
      '0 IsClear success',
      '0 Patrol start',
      '300000 IsClear failure',
      '300000 Patrol halt',
      '300000 Patrol stopped',
    ]);
  });

  test('a later script keeps what it leaves open', async () => {
    const scenario = { leaves: { A: { takes: 2 } }, events: [{ at: 3, leaves: { A: 'failure' } }] };
    expect((await play('<Repeat num_cycles="9"><A/></Repeat>', scenario)).lines.at(-1)).toBe('6000 A failure');
  });

  test('a pause stops a repeatable stand-in, and it begins anew', async () => {
    const standIns = [action('Go', { repeatable: true, run: async () => {} })];
    const events = [
      { at: 0.4, do: 'pause' },
      { at: 2, do: 'resume' },
    ];
    const { lines } = await play('<Go/>', { events, leaves: { Go: { stopsIn: 0.1 } } }, { standIns });
    expect(lines.filter((line) => line.includes('Go'))).toEqual([
      '0 Go start',
      '400 Go halt',
      '500 Go stopped',
      '2000 Go start',
      '3000 Go success',
    ]);
  });

  test('a key changes at its time', async () => {
    const { lines } = await play(patrol, { ...base, events: [{ at: 30, set: { battery: 10 } }] });
    expect(lines.slice(2)).toEqual(['30000 set', '30000 Patrol halt', '30000 Patrol stopped']);
  });

  test('a cancel runs the cleanup, and a pause holds what comes next', async () => {
    const events = [
      { at: 0.5, do: 'pause' },
      { at: 3, do: 'resume' },
      { at: 3.5, do: 'cancel' },
    ];
    const { lines, status } = await play('<Finally><Sequence><A/><B/></Sequence><Stow/></Finally>', { events });
    expect(status).toBe('CANCELED');
    expect(lines.filter((line) => line.endsWith('start'))).toEqual(['0 A start', '3000 B start', '3500 Stow start']);
  });

  test("a plugin's section is read by its schema and played on the stage", async () => {
    const alarms = {
      schema: ({ z, duration }) => z.array(z.strictObject({ at: duration })),
      play(value, stage) {
        for (const { at } of value) stage.at(at, () => stage.note('alarm'));
      },
    };
    const plugins = [{ name: 'alarm', scenario: { alarms } }];
    const { lines } = await play('<A/>', 'alarms: [{at: 300ms}, {at: 1 h}]', { plugins });
    expect(lines).toEqual(['0 A start', '300 note', '1000 A success']);
    await expect(play('<A/>', 'alarm: []', { plugins })).rejects.toThrow('Did you mean "alarms"?');
  });
});

describe('limits', () => {
  test.each([
    ['<KeepRunningUntilFailure><A/></KeepRunningUntilFailure>', {}, 'loop', 'KeepRunningUntilFailure'],
    [
      '<RetryUntilSuccessful num_attempts="-1"><IsOpen/></RetryUntilSuccessful>',
      { IsOpen: false },
      'loop',
      'RetryUntilSuccessful',
    ],
    [
      '<Repeat num_cycles="-1"><ForceSuccess><Timeout msec="7000"><A/></Timeout></ForceSuccess></Repeat>',
      { A: 'hang' },
      'loop',
      'Repeat',
    ],
    ['<ReactiveSequence><IsOk/><A/></ReactiveSequence>', { A: 'hang' }, 'wait', 'A'],
    ['<Sequence><Repeat num_cycles="3"><A/></Repeat><Sleep msec="1e9"/></Sequence>', {}, 'wait', 'Sleep'],
    ['<Finally cleanup_msec="0"><AlwaysSuccess/><A/></Finally>', { A: 'hang' }, 'wait', 'A'],
  ])('%s is UNFINISHED at the time limit', async (root, leaves, kind, type) => {
    const { status, elapsedMs, standstill, lines } = await play(root, { leaves, timeLimit: '2 min' });
    expect([status, elapsedMs, standstill.kind, standstill.node.type]).toEqual(['UNFINISHED', 120_000, kind, type]);
    expect(lines.at(-1)).not.toMatch(/halt|stopped/);
  });

  test('a mission that ends just at the limit has ended', async () => {
    expect((await play('<A/>', { timeLimit: 1 })).status).toBe('SUCCEEDED');
  });

  test('a loop that takes no time stops at the step limit', async () => {
    const root = '<Repeat num_cycles="-1"><Script code="n += 1"/></Repeat>';
    const { reason } = await play(root, { blackboard: { n: 0 } }, { maxSteps: 500 });
    expect(reason).toMatch(/limit of 500 steps: Repeat::1 \(mission.xml:1:\d+\) goes round and round/);
  });

  test('a signal breaks a rehearsal off', async () => {
    const controller = new AbortController();
    const Stop = condition('Stop', { test: () => controller.abort(new Error('enough')) ?? true });
    const xml = missionOf('<Repeat num_cycles="-1"><Stop/></Repeat>');
    await expect(rehearse(xml, { nodes: [Stop], signal: controller.signal })).rejects.toThrow('enough');
  });
});

describe('ticks that change nothing', () => {
  test('a busy wait ends when its condition turns, however late', async () => {
    const { elapsedMs } = await play('<RetryUntilSuccessful num_attempts="-1"><IsOpen/></RetryUntilSuccessful>', {
      leaves: { IsOpen: false },
      faults: [{ leaf: 'IsOpen', result: 'success', at: '50 min' }],
    });
    expect(elapsedMs).toBe(3_000_000);
  });

  test.each([
    ['a counter', '<ScriptCondition code="n := n + 1; n &lt; 50"/>', {}],
    ['a list of results', '<IsOk/>', { IsOk: [{ times: 49 }, 'failure'] }],
    ['code that reads the clock', '<IsEarly/>', {}],
  ])('none is left out while %s can change an answer', async (_, guard, leaves) => {
    const nodes = [condition('IsEarly', { test: (_, { now }) => now < 490 })];
    const root = `<ReactiveSequence>${guard}<A/></ReactiveSequence>`;
    expect((await play(root, { leaves, blackboard: { n: 0 } }, { nodes })).elapsedMs).toBe(490);
  });
});

test("the unknown nodes of a plugin's trees are stood in for", async () => {
  const trees = [
    parseMission('<root BTCPP_format="4"><BehaviorTree ID="Carry"><Move goal="bench"/></BehaviorTree></root>'),
  ];
  const mission = '<root BTCPP_format="4"><BehaviorTree ID="Main"><SubTree ID="Carry"/></BehaviorTree></root>';
  const { status, standIns } = await rehearse(mission, { plugins: () => [{ name: 'actions', trees }] });
  expect([status, standIns]).toMatchObject(['SUCCEEDED', [{ type: 'Move', why: 'unknown' }]]);
});

test('a forgotten await, a path for a text and a missing option are named', async () => {
  const xml = missionOf('<A/>');
  await expect(rehearse(Promise.resolve(xml))).rejects.toThrow('"await readMission"');
  await expect(rehearse(xml, { scenario: Promise.resolve({}) })).rejects.toThrow('"await readScenario(path)"');
  await expect(rehearse(xml, { scenario: 'days/wet.yaml' })).rejects.toThrow(`readScenario('days/wet.yaml')`);
  await expect(rehearse(xml, { timeLimitMs: '5000' })).rejects.toThrow(RangeError);
  await expect(rehearseMany(xml)).rejects.toThrow('runs is undefined');
  expect(() => assertExpectations(rehearse(xml))).toThrow('The report is a promise');
});

test('a model of a standard decorator replaces it only if it has other ports', async () => {
  async function standInsWith(port) {
    const model = `<Decorator ID="SpeedController"><input_port name="${port}"/></Decorator>`;
    const models = [`<root BTCPP_format="4"><TreeNodesModel>${model}</TreeNodesModel></root>`];
    const plugins = () => [navigation({ robots: { r1: simulatedBase() } })];
    const mission = missionOf(`<SpeedController ${port}="0.5"><AlwaysSuccess/></SpeedController>`);
    return (await rehearse(mission, { models, plugins })).standIns.map(({ type, why }) => `${type} ${why}`);
  }
  expect([await standInsWith('min_rate'), await standInsWith('gear')]).toEqual([[], ['SpeedController model']]);
});
