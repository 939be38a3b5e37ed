import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { missionFiles, readMission } from '../../src/platform/read-mission.js';
import { INCLUDE_LIMITS } from '../../src/xml/file-loader.js';
import { parseMission } from '../../src/xml/parse-mission.js';
import { folderWith } from '../cli-process.js';
import { outline } from '../xml/outline.js';

const tree = (id, body = '<A/>') => `<BehaviorTree ID="${id}">${body}</BehaviorTree>`;
const include = (path, more = '') => `<include path="${path}" ${more}/>`;
const root = (...parts) => `<root BTCPP_format="4">${parts.join('\n')}</root>`;
const idsOf = ({ trees }) => trees.map(({ id }) => id);
const read = (files, options = {}) => readMission(join(folderWith(files), Object.keys(files)[0]), options);

describe('includes', () => {
  test('are relative to the including file, and a file is read once', async () => {
    const definition = await read({
      'main.xml': root(include('sub/a.xml'), include('sub\\b.xml'), tree('Main')),
      'sub/a.xml': root(include('b.xml'), tree('A1')),
      'sub/b.xml': root(tree('B1')),
    });
    expect(definition).toMatchObject({ mainTree: 'Main', warnings: [] });
    expect(idsOf(definition)).toEqual(['B1', 'A1', 'Main']);
  });

  test('a cycle lists its chain', async () => {
    const files = { 'a.xml': root(include('b.xml')), 'b.xml': root(include('./a.xml')) };
    await expect(read(files)).rejects.toThrow(/b.xml:1:24 error include-cycle: .*a.xml -> .*b.xml -> .*a.xml/);
  });

  test('a missing file is reported where it is asked for', async () => {
    await expect(read({ 'a.xml': root('', include('b.xml')) })).rejects.toThrow(
      /a.xml:2:1 error file-not-found.*b.xml/,
    );
  });

  test.each([
    ['BTCPP_format="4"', 'Own'],
    ['', 'Included'],
  ])('a clash names both files, and <root %s> keeps %s', async (mark, kept) => {
    const { trees, warnings } = await read({
      'a.xml': `<root ${mark}>${include('b.xml')}${tree('Main', '<Own/>')}</root>`,
      'b.xml': `<root ${mark}>${tree('Main', '<Included/>')}</root>`,
    });
    expect(trees.map(({ root }) => root.type)).toEqual([kept]);
    expect(warnings[0].message).toMatch(/(?=.*a\.xml:1)(?=.*b\.xml:1)/);
  });

  test('an unmarked file has the version of the file that includes it', async () => {
    const b = `<root>${tree('B1', '<SubTree ID="C" to="dock"/>')}</root>`;
    const { trees, warnings } = await read({ 'a.xml': root(include('b.xml')), 'b.xml': b });
    expect([outline(trees[0].root), warnings]).toEqual(['SubTree[ID=C to=dock]', []]);
  });

  test('a Groot project runs the main tree of its files', async () => {
    const b = `<root main_tree_to_execute="Y">${tree('X')}${tree('Y')}</root>`;
    expect((await read({ 'p.btproj': root(include('b.xml')), 'b.xml': b })).mainTree).toBe('Y');
  });

  test('too long a chain is refused', async () => {
    const chain = Array.from({ length: INCLUDE_LIMITS.depth + 1 }, (_, i) => [
      `${i}.xml`,
      root(include(`${i + 1}.xml`)),
    ]);
    await expect(read(Object.fromEntries(chain))).rejects.toThrow('too-many-includes');
  });
});

describe('ros_pkg', () => {
  const main = root(include('trees/t.xml', 'ros_pkg="skills"'));

  test('is found where ROS installed it', async () => {
    vi.stubEnv('AMENT_PREFIX_PATH', folderWith({ 'share/skills/trees/t.xml': root(tree('T')) }));
    onTestFinished(() => void vi.unstubAllEnvs());
    expect(idsOf(await read({ 'main.xml': main }))).toEqual(['T']);
  });

  test('is found beside the package of the including file', async () => {
    const definition = await read({
      'app/trees/main.xml': main,
      'app/package.xml': '<package><name>app</name></package>',
      'other/package.xml': '<package><name>skills</name></package>',
      'other/trees/t.xml': root(tree('T')),
    });
    expect([idsOf(definition), definition.warnings]).toEqual([['T'], []]);
  });

  test('is assumed, with a warning, to be a copy without its manifest', async () => {
    const { warnings } = await read({ 'trees/main.xml': main, 'trees/t.xml': root(tree('T')) });
    expect(warnings).toMatchObject([{ code: 'assumed-package' }]);
  });

  test('is named when it is nowhere', async () => {
    await expect(read({ 'main.xml': main })).rejects.toThrow(/unknown-package.*"skills"/);
  });
});

describe('a folder of subtrees', () => {
  const call = (id) => `<SubTree ID="${id}"/>`;
  const withSubtrees = (files) =>
    read({ 'm.xml': root(tree('Main', call('Dock'))) }, { subtrees: [folderWith(files)] });

  test('gives the trees that are called, and no others', async () => {
    const definition = await withSubtrees({
      'dock.xml': root(tree('Main', '<Demo/>'), tree('Dock', call('Beep'))),
      'deep/beep.xml': root(tree('Beep')),
      'broken.xml': '<root>',
    });
    expect([idsOf(definition), definition.warnings]).toEqual([['Main', 'Dock', 'Beep'], []]);
  });

  test('with two trees of the ID names both files', async () => {
    await expect(withSubtrees({ 'a.xml': root(tree('Dock')), 'b.xml': root(tree('Dock')) })).rejects.toThrow(
      /a.xml.*b.xml/,
    );
  });

  test('names its broken files when a tree is not found', async () => {
    expect((await withSubtrees({ 'dock.xml': '<root>' })).warnings).toMatchObject([{ code: 'bad-xml' }]);
  });
});

test("a client's mission includes only from the allowed folders", () => {
  const folder = folderWith({
    'open/a.xml': root(include('sub/b.xml')),
    'open/sub/b.xml': root(tree('B1')),
    'open-not/secret.xml': root(tree('Secret')),
  });
  symlinkSync(join(folder, 'open-not/secret.xml'), join(folder, 'open/link.xml'));
  symlinkSync(join(folder, 'open-not'), join(folder, 'open/way'));
  const files = missionFiles({ allowedFolders: [join(folder, 'open')] });
  const parse = (path) => parseMission(root(include(path)), { files });

  expect(idsOf(parse('a.xml'))).toEqual(['B1']);
  const outside = ['../open-not/secret.xml', '../absent.xml', 'link.xml', 'way/secret.xml', 'way/absent.xml'];
  for (const path of [...outside, join(folder, 'open-not/secret.xml'), `${folder}/open/way/../open-not/secret.xml`]) {
    expect(() => parse(path)).toThrow('include-refused');
  }
});
