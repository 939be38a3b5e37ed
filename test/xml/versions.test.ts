import { describe, expect, test } from 'vitest';
import { parseMission } from '../../src/xml/parse-mission.js';
import { missionXml, readBody } from './outline.js';

describe('each version has its own meaning', () => {
  test.each([
    [2, '<Sequence><A/><B/></Sequence>', 'SequenceV2(A B)'],
    [2, '<Fallback><A/><B/></Fallback>', 'FallbackV2(A B)'],
    [2, '<FallbackStar><A/><B/></FallbackStar>', 'Fallback(A B)'],
    [2, '<SequenceStar><A/></SequenceStar>', 'Sequence(A)'],
    [2, '<SequenceStar reset_on_failure="false"><A/></SequenceStar>', 'SequenceStar(A)'],
    [2, '<RetryUntilSuccesful num_attempts="2"><A/></RetryUntilSuccesful>', 'RetryUntilSuccessful[num_attempts=2](A)'],
    [2, '<SetBlackboard key="k" value="${v}"/>', 'SetBlackboard[output_key=k value={v}]'],
    [2, '<BlackboardCheckInt key="k" expected="1"/>', 'BlackboardCheckInt[value_A={k} value_B=1]'],
    [2, '<BlackboardCheckInt key="k" expected="*"/>', 'BlackboardCheckInt[value_A={k} value_B={k}]'],
    [2, '<SubTree ID="Go" to="dock"/>', 'SubTree[ID=Go _autoremap=all]'],
    [3, '<SequenceStar><A/></SequenceStar>', 'SequenceStar(A)'],
    [3, '<Repeat num_cycles="2"><A ID="x"/></Repeat>', 'Repeat[num_cycles=2 same_tick=true](A)'],
    [3, '<SubTree ID="Go" to="dock" a="{b}" c="${d}" e=""/>', 'SubTree[ID=Go to={dock} a={b} c={d}]'],
    [3, '<SubTree ID="Go" __shared_blackboard="true" to="dock"/>', 'SubTree[ID=Go _autoremap=all]'],
    [3, '<SubTree ID="Go" __shared_blackboard="false" to="dock"/>', 'SubTree[ID=Go to={dock}]'],
    [3, '<SubTree ID="Go"><remap internal="to" external="dock"/></SubTree>', 'SubTree[ID=Go to={dock}]'],
    [3, '<SubTreePlus ID="Go" to="dock" __autoremap="1"/>', 'SubTree[ID=Go to=dock _autoremap=all]'],
    [3, '<Parallel threshold="1"><A/><B/></Parallel>', 'Parallel[success_count=1 failure_count=-1](A B)'],
    [3, '<Parallel success_threshold="3"><A/><B/><C/></Parallel>', 'Parallel[success_count=3](A B C)'],
    [3, '<Parallel success_threshold="2"><A/><B/><C/></Parallel>', 'ParallelV3[success_count=2](A B C)'],
    [4, '<SubTree ID="Go" to="dock"/>', 'SubTree[ID=Go to=dock]'],
    [4, '<Repeat num_cycles="2"><A/></Repeat>', 'Repeat[num_cycles=2](A)'],
  ])('%i: %s', (format, body, expected) => {
    expect(readBody(body, { format }).outline).toBe(expected);
  });

  test.each([
    ['<Go to="${dock}"/>', 'Go[to={dock}]'],
    ['<SubTreePlus ID="Go"/>', 'SubTree[ID=Go]'],
    ['<RetryUntilSuccesful><A/></RetryUntilSuccesful>', 'RetryUntilSuccessful(A)'],
    ['<Parallel success_threshold="1"><A/></Parallel>', 'Parallel[success_count=1](A)'],
  ])('version 4 takes %s with a warning', (body, outline) => {
    expect(readBody(body, { format: 4 })).toMatchObject({ outline, warnings: [{ code: 'old-spelling' }] });
  });

  test('a value that a shared blackboard ignores is pointed out', () => {
    const { warnings } = readBody('<SubTree ID="Go" __shared_blackboard="true" height="2"/>');
    expect(warnings).toMatchObject([{ code: 'ignored-attribute', message: expect.stringContaining('height="2"') }]);
  });
});

describe('a file with no mark', () => {
  test.each([
    ['<Sequence><A/><B x="{y}"/></Sequence>', 3],
    ['<FallbackStar><A x="{y}"/></FallbackStar>', 2],
    ['<SetBlackboard key="k" value="1"/>', 2],
    ['<A _skipIf="x"/>', 4],
    ['<Sequence><Sleep msec="1"/><SubTree ID="Go" to="dock"/></Sequence>', 4],
    ['<Sequence><Sleep msec="1"/><SubTreePlus ID="Go"/></Sequence>', 3],
    ['<SequenceStar><A x="{y}"/><SubTree ID="Go" to="dock"/></SequenceStar>', 3],
  ])('%s is version %i beyond doubt', (body, format) => {
    expect(readBody(body)).toMatchObject({ format, warnings: [] });
  });

  test.each([
    ['<SubTree ID="Go" to="dock"/>', /version 3.*key "dock".*version 4.*text "dock"/],
    ['<Sequence><A x="${y}"/><B/></Sequence>', /version 3.*version 2/],
    ['<FallbackStar><A _skipIf="x"/></FallbackStar>', /version 2.*version 4/],
  ])('%s gets a warning that names both versions, until the format is given', (body, both) => {
    expect(readBody(body).warnings[0]).toMatchObject({
      code: 'ambiguous-format',
      message: expect.stringMatching(both),
    });
    expect(parseMission(missionXml(body), { format: 3 }).warnings).toEqual([]);
  });

  test('a mark outranks the option', () => {
    expect(parseMission(missionXml('<A/>', { format: 4 }), { format: 2 }).trees[0].format).toBe(4);
  });
});
