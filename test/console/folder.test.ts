import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { serveFolder } from '../../src/console/folder/serve-folder.js';
import { folderWith } from '../cli-process.js';
import { CONTRACT_NODES } from '../mission/task-client-contract.js';
import { missionOf } from '../run-tree.js';
import { editedFolder, GROOT_PROJECT } from './edited-folder.js';
import { READ_ONLY_TOKEN, send, TOKEN } from './served.js';

const xml = missionOf('<AlwaysSuccess/>');

async function edited(options = {}, settings = {}) {
  const [folder, outside] = [folderWith(GROOT_PROJECT), folderWith({ 'secret.xml': missionOf('<Secret/>') })];
  symlinkSync(outside, join(folder, 'link'));
  symlinkSync(join(outside, 'secret.xml'), join(folder, 'linked.xml'));
  const { url, close } = await serveFolder(folder, { name: 'default', settings, host: {}, models: [] }, options);
  onTestFinished(close);
  const api = (line: string, body?, headers = {}) => send(url, line, body, headers);
  const put = (name: string, headers = {}) => api(`PUT /api/library/${encodeURIComponent(name)}`, { xml }, headers);
  return { folder, outside, api, put };
}

test('nothing outside the folder is read or written, and no file that is not a mission', async () => {
  const { folder, outside, api, put } = await edited();
  const names = [
    '../up.xml',
    join(outside, 'new.xml'),
    'a/../../up.xml',
    '.git/hook.xml',
    'run.sh',
    'link/new.xml',
    'linked.xml',
    'package.xml',
  ];
  expect(await Promise.all(names.map(async (name) => (await put(name)).code))).toEqual([
    ...Array(5).fill('bad-name'),
    ...['outside-folder', 'outside-folder', 'not-a-mission'],
  ]);
  expect(readdirSync(outside)).toEqual(['secret.xml']);
  expect((await api('GET /api/library/linked.xml')).status).toBe(403);
  const including = missionOf('<SubTree ID="X"/>', `<include path="${join(outside, 'secret.xml')}"/>`);
  expect((await api('POST /api/check', { xml: including })).code).toBe('include-refused');
  expect((await put('new/one.xml')).status).toBe(200);
  expect(readFileSync(join(folder, 'new/one.xml'), 'utf8')).toBe(xml);
});

test('a save must name the version that is on disk', async () => {
  const { folder, api, put } = await edited();
  const { etag } = (await api('GET /api/library/main.xml')).headers;
  writeFileSync(join(folder, 'main.xml'), missionOf('<AlwaysFailure/>'));
  expect([(await put('main.xml')).status, (await put('main.xml', { 'If-Match': etag })).status]).toEqual([412, 412]);
  const fresh = (await api('GET /api/library/main.xml')).headers.etag;
  expect((await put('main.xml', { 'If-Match': fresh })).status).toBe(200);
});

test("it has the console's guards", async () => {
  const { put } = await edited({ token: TOKEN, readOnlyToken: READ_ONLY_TOKEN });
  const as = (token: string) => ({ Authorization: `Bearer ${token}` });
  const tries = [
    {},
    as(READ_ONLY_TOKEN),
    { ...as(TOKEN), Origin: 'http://other.example' },
    { ...as(TOKEN), Host: 'other.example' },
  ];
  expect(await Promise.all(tries.map(async (headers) => (await put('a.xml', headers)).status))).toEqual([
    401, 403, 403, 403,
  ]);
});

test('an included file is checked with the models of its project, and its inputs are told', async () => {
  const { api } = await edited();
  const draft = missionOf('<Sequence><Align withn="1"/><Align within="{gap}"/></Sequence>').replaceAll('Main', 'Dock');
  const { diagnostics, description } = (await api('POST /api/check', { name: 'parts/dock.xml', xml: draft })).json;
  expect(diagnostics[0]).toMatchObject({ file: 'parts/dock.xml', code: 'unknown-port' });
  expect(description.keys).toMatchObject([
    { key: 'gap', isInput: true, uses: [{ writes: false, attribute: 'within' }] },
  ]);
  expect(description.palette).toContainEqual(
    expect.objectContaining({ type: 'Main', kind: 'subtree', file: 'main.xml' }),
  );
});

test("a scenario from the page cannot run the user's own action", async () => {
  const { api } = await edited({}, { nodes: [CONTRACT_NODES] });
  const jamming = missionOf('<Work jams="true"/>');
  expect((await api('POST /api/rehearse', { xml: jamming })).json).toMatchObject({
    status: 'SUCCEEDED',
    standIns: ['Work'],
  });
  expect((await api('POST /api/rehearse', { xml: jamming, scenario: 'leaves: { Work: real }' })).text).not.toContain(
    'stuck',
  );
  expect((await api('POST /api/verify', { xml: jamming })).json).toMatchObject({ complete: true });
});

test("the manual's example: a node added to the warehouse's patrol is checked, and rehearsed with the host's file", async () => {
  const url = await editedFolder('examples/warehouse', '--host', 'examples/warehouse/missiontree.yaml');
  const name = 'missions/patrol.xml';
  const patrol = (await send(url, `GET /api/library/${encodeURIComponent(name)}`)).json.xml;
  const withLog = (log: string) => ({
    name,
    xml: patrol.replace(/<FollowWaypoints.*/, `<Sequence>$&${log}</Sequence>`),
  });
  const { diagnostics, description } = (await send(url, 'POST /api/check', withLog('<Log/>'))).json;
  expect([diagnostics, description.robots]).toMatchObject([[{ file: name, severity: 'error' }], ['porter', 'scout']]);
  expect((await send(url, 'POST /api/rehearse', withLog('<Log message="Done"/>'))).json.status).toBe('SUCCEEDED');
});
