import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkMission } from 'missiontree';
import { readMission } from 'missiontree/testing';
import { expect, test } from 'vitest';
import { folderWith, missiontree } from '../cli-process.js';
import { missionOf } from '../run-tree.js';

const reads = (key: string) => `<ScriptCondition\r\n code="${key} > 1"/>`;
const codesOf = (root: string) =>
  checkMission(missionOf(root)).map(({ code, message }) => `${code} ${/"\w+"/.exec(message)}`);

test('a comment suppresses the warnings of the next element, or of its file, and never an error', () => {
  const comment = '<!-- missiontree-ignore other, never-written: the panel sets it --><!-- <Old/> -->';
  expect(codesOf(`<Sequence>${comment}${reads('mode')}${reads('speed')}</Sequence>`)).toEqual([
    'never-written "speed"',
  ]);
  expect(codesOf(`<Sequence>${reads('mode')}<!-- missiontree-ignore-file never-written --></Sequence>`)).toEqual([]);
  expect(codesOf('<!-- missiontree-ignore unknown-port --><Sleep msec="1" mesc="2"/>')).toEqual([
    'unknown-port "mesc"',
  ]);
});

test('a repeated finding is said once, and a baseline lets only new ones fail', async () => {
  const sleeps = (count: number) => missionOf(`<Sequence>${'\n<Sleep msec="1" mesc="2"/>'.repeat(count)}</Sequence>`);
  const cwd = folderWith({ 'm.xml': sleeps(6) });
  const check = (...flags: string[]) => missiontree(['check', 'm.xml', ...flags], { cwd });
  const [plain, recorded] = await Promise.all([check(), check('--write-baseline', 'known.json')]);
  expect(plain.stdout.match(/unknown-port/g)).toHaveLength(1);
  expect(plain.stdout).toMatch(/The same at m\.xml:.* and 2 more.*6 errors/s);

  writeFileSync(join(cwd, 'm.xml'), `<!-- moved -->\n${sleeps(7)}`);
  const later = await check('--baseline', 'known.json');
  expect([recorded.code, later.code]).toEqual([0, 1]);
  expect(later.stdout).toContain('apart from 6 known findings: 1 error');
});

// The folder stands for what users have committed. It is never changed: make the code open it.
test('a baseline of version 1 still covers its findings, and a newer one is refused', async () => {
  const cwd = folderWith({ 'newer.json': '{"version": 2, "known": {}}' });
  cpSync('test/xml/fixtures/baseline-1', cwd, { recursive: true });
  const check = (baseline: string) => missiontree(['check', 'missions', '--strict', '--baseline', baseline], { cwd });
  const [known, newer] = await Promise.all([check('known.json'), check('newer.json')]);
  expect([known.code, known.stdout]).toEqual([0, expect.stringContaining('apart from 4 known findings')]);
  expect(newer.stderr).toContain('newer-format');
});

test("a later folder of subtrees overrides an earlier one's tree, also for the trees beside that one", async () => {
  const tree = (id: string, root: string) => `<BehaviorTree ID="${id}">${root}</BehaviorTree>`;
  const file = (...trees: string[]) => `<root BTCPP_format="4">${trees.join('')}</root>`;
  const cwd = folderWith({
    'm.xml': missionOf('<SubTree ID="Pick"/>'),
    'base/skills.xml': file(tree('Pick', '<SubTree ID="Grip"/>'), tree('Grip', '<AlwaysFailure/>')),
    'site/grip.xml': file(tree('Grip', '<AlwaysSuccess/>')),
  });
  const gripWith = async (...folders: string[]) => {
    const { trees } = await readMission(join(cwd, 'm.xml'), { subtrees: folders.map((it) => join(cwd, it)) });
    return trees.find(({ id }) => id === 'Grip')?.root.type;
  };
  expect([await gripWith('base', 'site'), await gripWith('site', 'base')]).toEqual(['AlwaysSuccess', 'AlwaysFailure']);
});
