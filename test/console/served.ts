import { request } from 'node:http';
import { serveConsole } from 'missiontree/console';
import { openHost } from 'missiontree/host';
import { expect, onTestFinished } from 'vitest';
import { ROUTES } from '../../src/console/api/routes.js';
import { CONTRACT_NODES } from '../mission/task-client-contract.js';

export const TOKEN = 'operator-0123456789';
export const READ_ONLY_TOKEN = 'viewer-0123456789ab';

/** An answer must have all that /openapi.json promises, and nothing else. */
function expectAsDescribed(line: string, json) {
  const { answer } = ROUTES.find(({ method, path }) =>
    new RegExp(`^${method} ${path.replace(/:\w+/g, '[^/]+')}(\\?|$)`).test(line),
  );
  expect(json, line).toEqual(answer ? answer.parse(json) : {});
}

/** A request with any headers, which `fetch` would not allow. A body that is no string is sent as JSON. */
export async function call(url: string, line: string, body?, headers = {}) {
  const answer = await send(url, line, body, headers);
  if (answer.status < 300 && answer.json) expectAsDescribed(line, answer.json);
  return answer;
}

export function send(url: string, line: string, body?, headers = {}) {
  const [method, path] = line.split(' ');
  const text = typeof body === 'string' ? body : JSON.stringify(body);
  const all = { 'Content-Type': 'application/json', ...headers };
  return new Promise((resolve, reject) => {
    const sent = request(url, { method, path, headers: all }, async (response) => {
      const isStream = response.headers['content-type'] === 'text/event-stream';
      const answer = isStream ? '' : Buffer.concat(await response.toArray()).toString();
      if (isStream) response.destroy();
      const json = response.headers['content-type'] === 'application/json' && answer ? JSON.parse(answer) : undefined;
      resolve({
        status: response.statusCode,
        headers: response.headers,
        text: answer,
        json,
        code: json?.diagnostics?.[0]?.code,
      });
    });
    // Like curl and browsers, it states no length when there is no body.
    if (text === undefined) sent.useChunkedEncodingByDefault = false;
    sent.on('error', reject).end(text);
  });
}

/** A host with the action `Work` and its console on loopback, until the test ends. */
export async function served({ settings = {}, executor = {}, clock = undefined, ...options } = {}) {
  const executors = { default: { nodes: [CONTRACT_NODES], ...executor } };
  const host = await openHost({ log: { level: 'error' }, executors, ...settings }, { clock });
  onTestFinished(() => host.close());
  const server = await serveConsole(host, options);
  const { url } = server;
  const own = options.token ? { Authorization: `Bearer ${options.token}` } : {};
  return { host, server, url, api: (line: string, body?, headers = own) => call(url, line, body, headers) };
}
