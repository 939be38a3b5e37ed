import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { XMLParser } from 'fast-xml-parser';
import { assertExpectations, readMission, verify } from 'missiontree/testing';
import { expect, test } from 'vitest';
import { folderWith, missiontree } from '../../cli-process.js';
import { missionOf } from '../../run-tree.js';

test.each([
  ['trees/proofs', [], 9],
  ['examples/warehouse/proofs', ['--host', 'examples/warehouse/missiontree.yaml'], 3],
])('the shipped missions are proved: %s', async (folder, flags, count) => {
  const { code, stdout } = await missiontree(['verify', folder, ...flags]);
  expect(stdout.split('\n').filter((line) => !line.startsWith('passed'))).toEqual([
    `${count} of ${count} scenarios passed.`,
    '',
  ]);
  expect(code).toBe(0);
});

test('so is fetch-and-deliver.xml, without its rules of recovery, which a search cannot follow', async () => {
  const scenario = {
    expect: ['NavigateToPose never runs between Pick/approach starting and stow succeeding', 'the mission always ends'],
  };
  assertExpectations(await verify(await readMission('trees/fetch-and-deliver.xml'), { scenario }));
});

test('the how-to finds the bug, replays it, and proves the mended mission', async () => {
  const page = readFileSync('docs/how-to/prove-a-mission-in-ci.md', 'utf8');
  const [scenario, mended] = ['yaml proofs/never-keeps-the-part.yaml', 'xml'].map(
    (fence) => page.split(`\`\`\`${fence}\n`)[1].split('```')[0],
  );
  const mission = readFileSync('trees/fetch-part.xml', 'utf8');
  const cwd = folderWith({ 'fetch-part.xml': mission, 'proofs/never-keeps-the-part.yaml': scenario });
  const run = (line: string) => missiontree(line.split(' '), { cwd });

  const found = await run('verify proofs --save found --github --junit proofs.xml');
  expect(found.stdout).toMatch(/^::error file=proofs\/never-keeps-the-part.yaml,line=3,.*::whenever Grasp succeeds/m);
  const { testsuite } = new XMLParser({ ignoreAttributes: false }).parse(
    readFileSync(join(cwd, 'proofs.xml')),
  ).testsuites;
  expect([found.code, testsuite['@_tests'], testsuite['@_failures']]).toEqual([1, '5', '1']);

  const replay = await run('rehearse fetch-part.xml --scenario found/never-keeps-the-part/expectation-1.yaml');
  expect([replay.code, replay.stdout]).toEqual([
    1,
    expect.stringMatching(/pinch +SUCCESS.*cancel.*BROKEN +whenever Grasp/s),
  ]);

  writeFileSync(join(cwd, 'fetch-part.xml'), mission.replace(/<!-- The last resort.*?<\/Sequence>/s, mended));
  const proof = await run('verify fetch-part.xml --scenario proofs/never-keeps-the-part.yaml --json');
  expect([proof.code, JSON.parse(proof.stdout).complete]).toEqual([0, true]);
});

test('in a folder, a scenario that cannot be used does not hide the others', async () => {
  const cwd = folderWith({
    'm.xml': missionOf('<Dock/>'),
    's/bad.yaml': 'expect: Dok runs',
    's/fails.yaml': 'leaves: { Dock: failure }',
    's/good.yaml': 'expect: Dock runs',
  });
  const { code, stdout } = await missiontree(['rehearse', 'm.xml', '--scenario', 's', '--json'], { cwd });
  const results = JSON.parse(stdout).scenarios.map(({ passed, diagnostics }) => diagnostics?.[0].code ?? passed);
  expect([code, results]).toEqual([2, ['unknown-node', false, true]]);
});

test('a hang fails an exploration only if asked, and can be left out', async () => {
  const cwd = folderWith({ 'm.xml': missionOf('<Dock/>') });
  const explore = async (flag: string) => {
    const { code, stdout } = await missiontree(['rehearse', 'm.xml', flag, '--json'], { cwd });
    return [code, JSON.parse(stdout).fatalHangs.length];
  };
  expect(await Promise.all(['--fail-on-hang', '--no-hangs'].map(explore))).toEqual([
    [1, 1],
    [0, 0],
  ]);
});
