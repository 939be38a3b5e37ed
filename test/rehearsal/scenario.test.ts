import { join } from 'node:path';
import { readScenario } from 'missiontree/testing';
import { expect, test } from 'vitest';
import { folderWith } from '../cli-process.js';
import { play } from './play.js';

const root = '<RetryUntilSuccessful num_attempts="2"><Grasp name="007" width="{w}"/></RetryUntilSuccessful>';

const clean = `version: 1
leaves:
  Grasp:
    takes: 1.5
    results: [failure, success]
    outputs: {width: 0.04}
expect:
  - Grasp runs twice
`;

async function playFile(content: string | Uint8Array) {
  const scenario = await readScenario(join(folderWith({ 's.yaml': content }), 's.yaml'));
  const { lines, blackboard, verdicts } = await play(root, scenario);
  return { lines, blackboard, outcomes: verdicts.map(({ outcome }) => outcome) };
}

test.each([
  ['as it is', clean],
  ['with a BOM and CRLF', `\uFEFF${clean.replaceAll('\n', '\r\n')}`],
  ['as UTF-16', Buffer.from(`\uFEFF${clean}`, 'utf16le')],
  ['with no version, a document mark and keys left empty', `---\n${clean.replace('version: 1', 'events:\nfaults:')}`],
  ['with a quoted version', clean.replace('version: 1', 'version: "1"')],
  ['with units', clean.replace('1.5', '1 s 500 ms')],
  ['with results in capitals', clean.replace('failure, success', 'FAILURE, Success')],
  ['with truth values', clean.replace('failure, success', 'false, true')],
  ['with a name that looks like a number', clean.replace('Grasp:', '007:')],
  ['with one sentence and no list', clean.replace('\n  - Grasp', ' Grasp')],
  ['with typographic quotes', clean.replace('- Grasp', '- “007”')],
  [
    'as JSON',
    '{"leaves":{"Grasp":{"takes":1.5,"results":["failure","success"],"outputs":{"width":0.04}}},"expect":["Grasp runs twice"]}',
  ],
])('a scenario file %s gives the same result', async (_, content) => {
  expect(await playFile(content)).toEqual({
    lines: ['0 007 start', '1500 007 failure', '1500 007 start', '3000 007 success'],
    blackboard: { w: 0.04 },
    outcomes: ['met'],
  });
});

test('an empty file is a scenario in which all goes well', async () => {
  expect((await playFile('# nothing yet\n')).lines).toEqual(['0 007 start', '1000 007 success']);
});

test.each([
  ['version: 2\nweather: wet', /^[^\n]*1:10 error newer-format[^\n]*$/],
  ['version: one', /1:10 .*reads version 1, not one/],
  ['leafs: {}', /1:1 .*no key "leafs"/],
  ['leaves:\n  Grsap: failure', /2:3 .*no node "Grsap". Did you mean "Grasp"/],
  ['leaves:\n  Grasp: faliure', /2:10 .*Did you mean "failure"/],
  ['leaves:\n  Grasp:\n    - success\n    - fail', /4:7 .*"fail" is not a result/],
  ['leaves:\n  Grasp: {take: 1}', /2:11 .*Did you mean "takes"/],
  ['leaves:\n  Grasp:\n    takes: 1,5', /3:12 .*"1,5" is not a duration/],
  ['leaves:\n  Grasp:\n    takes: -1', /3:12 .*not a duration/],
  ['leaves:\n  Grasp:\n    takes: [3, 1]', /3:12 .*shorter duration first/],
  ['leaves:\n  Grasp:\n    failureRate: 10', /3:18 .*like 0.1 or 10%/],
  ['leaves:\n  Grasp: {result: hang, results: [hang]}', /2:10 .*not both/],
  ['leaves:\n  Grasp:\n    outputs: {widht: 1}', /3:15 .*Did you mean "width"/],
  ['events:\n  - {at: 3}', /2:5 .*Nothing happens/],
  ['events:\n  - {at: 3, do: cancle}', /2:17 .*Did you mean "cancel"/],
  ['faults:\n  - {leaf: Grip, result: hang}', /2:12 .*no node "Grip"/],
  ['date: 2025-02-30T08:00Z', /1:7 .*not a date/],
  ['expect:\n  - Grasp runs\n  - Grasp is good', /3:5 .*no known form/],
  ['expect:\n  - Grasp starts after Dock has ended', /2:5 .*no node "Dock"/],
  ['expect:\n  - Grasp starts after lunch', /2:5 .*"lunch" must be a node and then/],
  ['expect:\n  - the mission ends within a while', /2:5 .*"a while" is not a duration/],
  [`expect:\n  - ${'a runs after '.repeat(50)}`, /2:5 .*more than 500 characters/],
])('%j is refused at its place', async (text, message) => {
  await expect(play(root, text)).rejects.toThrow(message);
});

test('a file past the limits of size or depth is refused', async () => {
  await expect(playFile(`# ${'x'.repeat(1_000_000)}`)).rejects.toThrow('larger than the limit');
  await expect(playFile(`blackboard: ${'['.repeat(5000)}`)).rejects.toThrow(/deep|nest/);
});
