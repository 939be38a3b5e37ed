import { join, relative } from 'node:path';
import { checkFiles } from 'missiontree/host';
import { expect, test } from 'vitest';
import { githubAnnotation } from '../../src/cli/views/diagnostic-report.js';
import { folderWith, missiontree } from '../cli-process.js';
import { missionXml } from './outline.js';

const mission = (body, rest = '') => missionXml(body, { format: 4, rest });
const LIFT = '<TreeNodesModel><Action ID="Lift"><input_port name="height"/></Action></TreeNodesModel>';

async function check(files, paths = ['.']) {
  const folder = folderWith(files);
  const { diagnostics } = await checkFiles(paths.map((path) => join(folder, path)));
  return diagnostics.map(({ file, severity, code }) => `${relative(folder, file)} ${severity} ${code}`);
}

test('a folder is searched for missions, and a broken one stops nothing', async () => {
  const files = {
    'a/broken.xml': '<root><BehaviorTree>',
    'b/wrong.xml': mission('<Nope/>'),
    'package.xml': '<package/>',
    'install/COLCON_IGNORE': '',
    'install/copy.xml': mission('<Nope/>'),
  };
  expect(await check(files)).toEqual(['a/broken.xml error bad-xml', 'b/wrong.xml error unknown-node']);
});

test("a project's models hold for its files", async () => {
  const project = `<root BTCPP_format="4"><include path="m.xml"/>${LIFT}</root>`;
  expect(await check({ 'm.xml': mission('<Lift hieght="1"/>'), 'p.btproj': project })).toEqual([
    'm.xml warning unknown-port',
  ]);
});

test('a palette or a tree that only lies nearby gives warnings, not errors', async () => {
  const files = {
    'a.xml': mission('<Sequence><Lift height="1"/><SubTree ID="Go"/></Sequence>'),
    'b.xml': '<root BTCPP_format="4"><BehaviorTree ID="Go"><Lift hieght="1"/></BehaviorTree></root>',
    'palette.xml': `<root>${LIFT}</root>`,
  };
  expect(await check(files)).toEqual(['a.xml warning unknown-tree', 'b.xml warning unknown-port']);
});

test('a missing include is one error, and a hidden tree another', async () => {
  const files = {
    'a.xml': mission('<SubTree ID="Go"/>', '<include path="absent.xml"/>'),
    'b.xml': mission('<AlwaysSuccess/>', '<include path="c.xml"/>'),
    'c.xml': mission('<AlwaysFailure/>'),
  };
  expect(await check(files)).toEqual(['a.xml error file-not-found', 'b.xml error duplicate-tree']);
});

test('files that include each other are still checked', async () => {
  const files = {
    'a.xml': mission('<Nope/>', '<include path="b.xml"/>'),
    'b.xml': '<root BTCPP_format="4"><include path="a.xml"/></root>',
  };
  expect(await check(files)).toEqual(['a.xml error unknown-node', 'b.xml error include-cycle']);
});

test('robots are those of the mission, and names are checked once locations are given', async () => {
  const folder = folderWith({
    'm.xml': mission('<NavigateToPose robot="r1" goal="kitchn"/>'),
    'places.yaml': 'kitchen: [1, 2, 0]',
  });
  const check = async (options) => (await checkFiles([folder], options)).diagnostics;
  expect(await check({})).toMatchObject([{ severity: 'warning', code: 'assumed-location', line: 1 }]);
  expect(await check({ locations: join(folder, 'places.yaml') })).toMatchObject([
    { severity: 'error', message: expect.stringContaining('Did you mean "kitchen"?') },
  ]);
});

test("the package's own missions have no errors", async () => {
  const { diagnostics } = await checkFiles(['trees']);
  expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
});

test('a mission gives the same problems however it was saved', async () => {
  const xml = `<?xml version="1.0" encoding="ISO-8859-1"?>\n${mission('\n<Sleep name="café" msec="é"/>')}\n`;
  const variants = [
    `\uFEFF${xml}`,
    xml.replaceAll('\n', '\r\n'),
    xml.replaceAll('"', "'"),
    Buffer.from(`\uFEFF${xml}`, 'utf16le'),
    Buffer.from(`\uFEFF${xml}`, 'utf16le').swap16(),
  ];
  for (const variant of variants) {
    const { diagnostics } = await checkFiles([folderWith({ 'm.xml': variant })]);
    expect(diagnostics).toMatchObject([{ line: 3, column: 20, message: expect.stringContaining('"é"') }]);
  }
});

test('the command shows the source, and its exit status tells errors from bad calls', async () => {
  const cwd = folderWith({ 'm.xml': mission('\n\t<Sleep msec="2s"/>\n'), 'w.xml': mission('<Lift/>') });
  const [text, json, absent] = await Promise.all([
    missiontree(['check', 'm.xml'], { cwd }),
    missiontree(['check', 'w.xml', '--allow-unknown', '--json'], { cwd }),
    missiontree(['check', 'absent.xml'], { cwd }),
  ]);
  expect([text.code, json.code, absent.code]).toEqual([1, 0, 2]);
  expect(text.stdout.split('\n')).toEqual([
    expect.stringMatching(/^m.xml:2:9 error bad-literal: /),
    '    2 |  <Sleep msec="2s"/>',
    '      |         ^^^^^^^^^',
    'Checked 1 file: 1 error, 0 warnings.',
    '',
  ]);
  expect(JSON.parse(json.stdout)).toEqual({
    diagnostics: [
      { file: 'w.xml', line: 1, column: 76, severity: 'warning', code: 'unknown-node', message: expect.any(String) },
    ],
  });
});

test("users' text cannot end an annotation or begin another", () => {
  const diagnostic = {
    file: 'a,b:c.xml',
    line: 1,
    column: 2,
    severity: 'error',
    code: 'x',
    message: '5%\n::error::no',
  };
  expect(githubAnnotation(diagnostic)).toBe('::error file=a%2Cb%3Ac.xml,line=1,col=2,title=x::5%25%0A::error::no');
});

test('waypoint files are checked, given or named', async () => {
  const rounds = ['bad', 'absent', 'good'].map((name) => `<FollowWaypoints file="${name}.csv"/>`).join('');
  const folder = folderWith({
    'm.xml': `<root BTCPP_format="4"><BehaviorTree ID="M"><Sequence>${rounds}</Sequence></BehaviorTree></root>`,
    'bad.csv': '1,2,0\n1,inf,0\n',
    'good.csv': '1,2,0\n',
  });
  const found = async (file) =>
    (await checkFiles([join(folder, file)])).diagnostics.map(({ line, severity, code }) => [line, severity, code]);
  expect(await found('m.xml')).toEqual([
    [2, 'error', 'bad-pose'],
    [1, 'warning', 'file-not-found'],
  ]);
  expect([await found('good.csv'), await found('bad.csv')]).toEqual([[], [[2, 'error', 'bad-pose']]]);
});

test('a tree that is named must be in one of the files', async () => {
  const file = (id) => `<root BTCPP_format="4"><BehaviorTree ID="${id}"><AlwaysSuccess/></BehaviorTree></root>`;
  const folder = folderWith({ 'a.xml': file('Dock'), 'b.xml': file('Patrol') });
  const codes = async (tree) => (await checkFiles([folder], { tree })).diagnostics.map(({ code }) => code);
  expect([await codes('Dock'), await codes('Dcok')]).toEqual([[], ['unknown-tree', 'unknown-tree']]);
});
