import { assertExpectations } from 'missiontree/testing';
import { expect, test } from 'vitest';
import { play } from './play.js';

const errand = `<Sequence>
  <Undock/>
  <Parallel success_count="2"><Drive name="to the shelf"/><Blink/></Parallel>
  <RetryUntilSuccessful num_attempts="3"><Grasp/></RetryUntilSuccessful>
  <Script code="held := 1"/>
  <Fallback><SubTree ID="Deliver"/><Dock/><Alarm/></Fallback>
</Sequence>`;
const more = '<BehaviorTree ID="Deliver"><Timeout msec="500"><Carry/></Timeout></BehaviorTree>';
const leaves = { Grasp: ['failure', 'success'] };

test.each([
  ['Dock starts after Undock has ended', 'met'],
  ['Dock starts only after Grasp has succeeded.', 'met'],
  ['Undock ends before Dock starts', 'met'],
  ['Dock starts after Deliver has failed', 'met'],
  ['Dock starts after Carry has ended', 'met'],
  ['Alarm starts after Dock has failed', 'untested'],
  ['Grasp starts after Dock has ended', 'Grasp::7 started at 2 s, when Dock had not ended.'],
  ['Blink starts after "to the shelf" has ended', 'Blink::5 started at 1 s, when to the shelf had not ended.'],
  ['whenever Grasp succeeded, Dock runs before the end', 'met'],
  ['When Grasp fails then Grasp succeeds within 1 s', 'met'],
  ['whenever Deliver/Carry is halted, Dock starts within 0 s', 'met'],
  ['whenever Dock fails, Alarm runs', 'untested'],
  ['whenever the mission is canceled, Alarm runs', 'untested'],
  ['whenever Undock ends, Dock starts within 3 s', 'Undock::2 ended at 1 s, and Dock had not started 3 s later.'],
  [
    'whenever Grasp succeeded, Alarm runs before the end',
    'Grasp::7 succeeded at 4 s, and Alarm had not started when the mission ended SUCCEEDED at 5.5 s.',
  ],
  ['Grasp runs twice', 'met'],
  ['Grasp fails at most 1 time', 'met'],
  ['Script runs once', 'met'],
  ['to the shelf succeeds', 'met'],
  ['Alarm never runs', 'met'],
  ['Grasp runs at least 3 times', 'Grasp has started 2 times.'],
  ['Alarm runs before the end', 'Alarm has never started.'],
  ['Carry is never halted', 'Deliver::10/Carry::12 was halted at 4.5 s.'],
  ['Grasp and Drive never run together', 'met'],
  ['Drive and Blink never run together', 'Blink::5 started at 1 s, while to the shelf ran.'],
  ['the mission succeeds within 5.5 s', 'met'],
  ['The mission ends within 5 s', 'It ended SUCCEEDED at 5.5 s.'],
  ['the mission fails or is cancelled', 'It ended SUCCEEDED at 5.5 s.'],
  ['at the end, held == 1', 'met'],
  ['at the end, held > 1', 'It is false when the mission ends SUCCEEDED.'],
  ['at the end, hold == 1', 'In the script "hold == 1": The key "hold" is not set.'],
  ['Carry never runs between Undock starting and Grasp succeeding', 'met'],
  ['Dock never fails between Alarm starting and Grasp ending', 'untested'],
  ['Grasp is never halted between the mission being canceled and Dock ending', 'untested'],
  [
    'Grasp never runs between Undock ending and Dock succeeding',
    'Grasp::7 started at 2 s, after Undock::2 ended at 1 s and before Dock had succeeded.',
  ],
  ['Drive never starts between Blink starting and Dock ending', 'met'],
  ['Drive never runs between Blink starting and Dock ending', 'Blink::5 started at 1 s, while to the shelf ran.'],
  ['whenever Dock starts, held == 1', 'met'],
  ['whenever Carry is halted, held != 1', 'Deliver::10/Carry::12 was halted at 4.5 s, when it was false.'],
  ['whenever Script starts, held == 1', 'In the script "held == 1": The key "held" is not set.'],
  ['whenever Script ends, held == 1', 'met'],
  ['always held == 1', 'met'],
  ['always hold == 1', 'untested'],
  ['always held < 1', 'It is false at 4 s.'],
  ['the mission can succeed', 'met'],
  ['the mission always ends', 'met'],
  ['the mission never deadlocks', 'met'],
  ['no script or input has an error', 'met'],
])('%s: %s', async (sentence, expected) => {
  const [{ outcome, message }] = (await play(errand, { leaves, expect: [sentence] }, { more })).verdicts;
  expect(outcome === 'broken' ? message : outcome).toBe(expected);
});

const outcomes = async (root, scenario) => (await play(root, scenario)).verdicts.map(({ outcome }) => outcome);

test('it is the latest run of the earlier node that must have ended', async () => {
  const root =
    '<Parallel success_count="2"><Repeat num_cycles="2"><A/></Repeat><Delay delay_msec="1500"><B/></Delay></Parallel>';
  expect(await outcomes(root, { expect: ['B starts after A has ended', 'B starts after A has started'] })).toEqual([
    'broken',
    'met',
  ]);
});

test('a change of branch within one tick is no overlap', async () => {
  const root = `<ReactiveFallback>
    <Sequence name="charge"><IsLow/><Dock/></Sequence><Sequence name="work"><Patrol/></Sequence></ReactiveFallback>`;
  const scenario = {
    leaves: { IsLow: false },
    events: [{ at: 0.5, leaves: { IsLow: true } }],
    expect: ['Dock and work never run together', 'Dock and Patrol never run together'],
  };
  expect(await outcomes(root, scenario)).toEqual(['met', 'met']);
});

test('a mission that has not ended owes nothing that is due only at its end', async () => {
  const sentences = [
    'whenever A ends, C runs',
    'at the end, x == 1',
    'whenever A ends, C runs within 5',
    'the mission ends',
  ];
  expect(await outcomes('<Sequence><A/><B/><C/></Sequence>', { leaves: { B: 'hang' }, expect: sentences })).toEqual([
    'untested',
    'untested',
    'broken',
    'broken',
  ]);
});

test('"always" sees a value that lasts only from one node to the next', async () => {
  const root = '<Sequence><Script code="x := 0"/><Script code="x := 1"/><Script code="x := 0"/></Sequence>';
  expect(await outcomes(root, { expect: ['always x == 0'] })).toEqual(['broken']);
});

test('"between" hears the repeats of a guard, which the timeline leaves out', async () => {
  const root = '<PipelineSequence><Beep/><Sequence><Extend/><Stow/></Sequence></PipelineSequence>';
  const expectations = ['Beep never runs between Extend starting and Stow ending', 'Beep runs once'];
  expect(await outcomes(root, { leaves: { Beep: { takes: 0 } }, expect: expectations })).toEqual(['broken', 'met']);
});

test('one rehearsal that fails does not show that the mission cannot succeed', async () => {
  expect(await outcomes('<AlwaysFailure/>', { expect: ['the mission can succeed'] })).toEqual(['untested']);
});

test.each(['always x := 1', 'whenever A starts, x = 1'])('%s is refused, since it would write', async (sentence) => {
  await expect(play('<A/>', { expect: [sentence] })).rejects.toThrow('writes a key. To compare, write ==.');
});

test('assertExpectations throws with the timeline', async () => {
  const rehearsal = await play('<A/>', { expect: ['A succeeds', 'A fails'] });
  expect(() => assertExpectations(rehearsal)).toThrow(/^Broken: A fails\n.*1\.000 s {2}A::1 {2}SUCCESS/s);
  expect(() => assertExpectations({ ...rehearsal, verdicts: rehearsal.verdicts.slice(0, 1) })).not.toThrow();
});
