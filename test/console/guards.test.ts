import { describe, expect, test } from 'vitest';
import { ROUTES } from '../../src/console/api/routes.js';
import { Gate } from '../../src/console/guards.js';
import { RateLimit } from '../../src/console/rate-limit.js';
import { folderWith } from '../cli-process.js';
import { missionOf } from '../run-tree.js';
import { READ_ONLY_TOKEN, served, TOKEN } from './served.js';

const LINES = ROUTES.map(({ method, path }) => `${method} ${path.replace(/:\w+/g, '1')}`);
const bearer = (token: string) => ({ Authorization: `Bearer ${token}` });

/** The different answers of the whole route table. */
async function walk(api, headers, lines = LINES) {
  const answers = new Set();
  for (const line of lines)
    answers.add(await api(line, undefined, headers).then(({ status, code }) => `${status} ${code}`));
  return [...answers];
}

describe('every route', () => {
  test('is refused without the token, or with a wrong one', async () => {
    const { api } = await served({ token: TOKEN });
    expect(LINES.length).toBeGreaterThan(35);
    for (const headers of [{}, bearer(`${TOKEN}x`), { Authorization: TOKEN }])
      expect(await walk(api, headers)).toEqual(['401 no-access']);
    expect((await walk(api, bearer(TOKEN))).filter((answer) => /^(401|403|5)/.test(answer))).toEqual([]);
  });

  test.each([undefined, TOKEN])("is refused to another site's page, with the token %s", async (token) => {
    const { api, url } = await served({ token });
    for (const Origin of ['https://other.example', 'null', 'http://127.0.0.1:1', `${url}.other.example`]) {
      expect(await walk(api, { ...bearer(TOKEN), Origin })).toEqual(['403 foreign-origin']);
    }
    expect(await walk(api, { ...bearer(TOKEN), 'Sec-Fetch-Site': 'cross-site' })).toEqual(['403 foreign-origin']);
    const rebound = { ...bearer(TOKEN), Host: '127.0.0.1.other.example', Origin: 'http://127.0.0.1.other.example' };
    expect(await walk(api, rebound, [...LINES, 'GET /'])).toEqual(['403 foreign-host']);
  });

  test('that changes something is refused to the read-only token', async () => {
    const { api } = await served({ token: TOKEN, readOnlyToken: READ_ONLY_TOKEN });
    const looking = LINES.filter((line) => line.startsWith('GET') || line === 'POST /api/check');
    const changing = LINES.filter((line) => !looking.includes(line));
    expect(await walk(api, bearer(READ_ONLY_TOKEN), changing)).toEqual(['403 read-only']);
    expect((await walk(api, bearer(READ_ONLY_TOKEN), looking)).filter((answer) => /^40[13]/.test(answer))).toEqual([]);
  });

  test('is as api/openapi.json has it', async () => {
    const { api } = await served();
    const { info: _, ...description } = (await api('GET /openapi.json')).json;
    await expect(`${JSON.stringify(description, null, 1)}\n`).toMatchFileSnapshot('../../api/openapi.json');
  });

  test('is in the OpenAPI description, under a name of its own', async () => {
    const { api } = await served();
    const { paths } = (await api('GET /openapi.json')).json;
    const names = Object.values(paths).flatMap((methods) =>
      Object.values(methods).map(({ operationId }) => operationId),
    );
    expect(new Set(names).size).toBe(ROUTES.length);
    expect(paths['/api/missions'].post.requestBody.content['application/json'].schema.properties).toHaveProperty(
      'missionPlan',
    );
  });
});

test("only the page's own files are open, and no page may frame them", async () => {
  const { api } = await served({ token: TOKEN });
  const page = await api('GET /', undefined, {});
  expect([page.status, page.headers['content-security-policy']]).toEqual([
    200,
    expect.stringContaining("frame-ancestors 'none'"),
  ]);
  for (const path of ['/../server.js', '/..%2fserver.js', '/LICENSES.txt'])
    expect((await api(`GET ${path}`)).code).toBe('no-route');
});

test('an allowed origin gets the headers that its browser needs, and still needs the token', async () => {
  const Origin = 'https://fleet.example';
  const { api } = await served({ token: TOKEN, allowedOrigins: [`${Origin}/`], allowedHosts: ['robot.example'] });
  expect(await api('OPTIONS /api/missions', undefined, { Origin })).toMatchObject({
    status: 204,
    headers: { 'access-control-allow-origin': Origin },
  });
  expect((await api('GET /health', undefined, { Origin })).status).toBe(401);
  expect((await api('GET /health', undefined, { Origin, Host: 'Robot.example:80', ...bearer(TOKEN) })).status).toBe(
    200,
  );
});

test('unsafe settings are refused before anything listens', () => {
  for (const address of ['0.0.0.0', '::', '192.0.2.1', '127.example', ''])
    expect(() => new Gate({ listen: address })).toThrow('needs a token');
  expect(() => new Gate({ readOnlyToken: READ_ONLY_TOKEN })).toThrow('needs a token');
  expect(() => new Gate({ allowedHosts: ['robot.example'] })).toThrow('needs a token');
  expect(() => new Gate({ listen: '0.0.0.0', token: 'short' })).toThrow('weak-token');
});

test('a body that is too large, too deep, not JSON or misspelt is refused', async () => {
  const { api } = await served();
  const post = (body, headers = {}) => api('POST /api/missions', body, headers);
  expect((await post(undefined, { 'Content-Length': 3_000_000, Connection: 'close' })).status).toBe(413);
  expect((await post(`{"blackboard":{"a":${'['.repeat(5000)}${']'.repeat(5000)}}}`)).code).toBe('too-deep');
  expect((await post('{"tree":"x"}', { 'Content-Type': 'text/plain' })).status).toBe(415);
  const chunked = { 'Transfer-Encoding': 'chunked' };
  expect((await post(' '.repeat(2 ** 21 + 1), chunked)).status).toBe(413);
  expect((await post({ missionPlan: missionOf('<Work/>') }, chunked)).status).toBe(201);
  expect((await post('{"tree":')).code).toBe('not-json');
  expect((await post({ misionPlan: '' })).text).toContain('Did you mean');
});

test('a flood of requests is refused, but never a cancel', async () => {
  const limit = new RateLimit();
  expect(Array.from({ length: 301 }, () => limit.take('a', 0)).indexOf(false)).toBe(300);
  expect([limit.take('b', 0), limit.take('a', 20), limit.take('a', 20)]).toEqual([true, true, false]);

  const { api } = await served();
  const { id } = (await api('POST /api/missions', { missionPlan: missionOf('<Work takes="600000"/>') })).json;
  const flood = () => Promise.all(Array.from({ length: 100 }, () => api('GET /api/info')));
  while (!(await flood()).some(({ status }) => status === 429));
  expect((await api(`POST /api/missions/${id}/cancel`)).status).toBe(200);
});

test("no path from a request leads out of the owner's folders", async () => {
  const folder = folderWith({
    'goals.csv': 'x,y\n0,0\n',
    'keyed.xml': missionOf('<FollowWaypoints file="{list}"/>'),
    'asked.xml': missionOf(
      '<Sequence><AskText question="Which?" answer="{list}"/><FollowWaypoints file="{list}"/></Sequence>',
    ),
    'fixed.xml': missionOf('<FollowWaypoints file="goals.csv"/>'),
  });
  const { api } = await served({ settings: { missions: [folder] } });
  const send = async (body) => (await api('POST /api/missions', body)).code;
  const list = `${folderWith({ 'goals.csv': 'x,y\n0,0\n' })}/goals.csv`;
  for (const root of [
    `<FollowWaypoints file="${list}"/>`,
    '<RunWorkflow file="{list}"/>',
    '<RunMission mission="keyed" autoremap="true"/>',
  ]) {
    const xml = missionOf(root);
    expect(await send({ missionPlan: xml })).toBe('path-from-request');
    for (const line of ['POST /api/check', 'POST /api/rehearse', 'PUT /api/library/fixed'])
      expect((await api(line, { xml })).text).toContain('path-from-request');
  }
  expect(await send({ tree: 'keyed', blackboard: { list } })).toBe('path-from-request');
  expect(await send({ missionPlan: missionOf('<Work/>', `<include path="${list}"/>`) })).toMatch(/include/);

  await send({ tree: 'asked' });
  const asked = async () => (await api('GET /api/inbox')).json.items;
  await expect.poll(asked, { timeout: 30_000 }).toHaveLength(1);
  expect((await api(`POST /api/inbox/${(await asked())[0].id}/answer`, { answer: list })).code).toBe(
    'path-from-request',
  );

  const edited = missionOf('<Sequence><Work/><FollowWaypoints file="goals.csv"/></Sequence>');
  expect((await api('PUT /api/library/fixed', { xml: edited })).status).toBe(200);
  expect(await send({ tree: 'fixed' })).toBeUndefined();
  expect(await send({ tree: 'keyed', blackboard: { list: 'goals.csv' } })).toBeUndefined();
  expect(await send({ missionPlan: missionOf('<FollowWaypoints file="goals.csv"/>') })).toBeUndefined();
});
