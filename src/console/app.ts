import type { IncomingMessage } from 'node:http';
import type { HttpBindings } from '@hono/node-server';
import { type Context, Hono } from 'hono';
import { type Diagnostic, errorAt, InputError, messageOf } from '../text/diagnostic.js';
import { checkData } from '../text/read-yaml.js';
import { jsonResponse, type Route } from './api/route.js';
import { assetAt } from './assets.js';
import type { Gate, Role } from './guards.js';
import { RateLimit } from './rate-limit.js';
import { Refusal } from './refusal.js';

type Env = { Bindings: HttpBindings; Variables: { role: Role } };

const MOST_BODY_BYTES = 2 * 1024 * 1024;
const DEEPEST_BODY = 100;

const HEADERS = {
  'Content-Security-Policy':
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'",
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'no-referrer',
  'Cache-Control': 'no-store',
  'Access-Control-Expose-Headers': 'ETag',
};
const PREFLIGHT = {
  'Access-Control-Allow-Methods': 'GET, POST, PUT, PATCH, DELETE',
  'Access-Control-Allow-Headers': 'Authorization, Content-Type, If-Match, If-None-Match',
  'Access-Control-Max-Age': '600',
};

/** The code which says that what a path names is not there. Elsewhere, the same code is a mistake in what was sent. */
const ABSENT: Readonly<Record<string, string>> = {
  library: 'unknown-mission',
  history: 'unknown-run',
  schedules: 'unknown-schedule',
};

/** The codes which say that a request is sound, and does not fit the state of the host. */
const CONFLICTS = ['executor-busy', 'not-interrupted', 'not-unfinished', 'resource-blocked', 'mission-in-use'];

function refusalOf(error: unknown, path: string): { status: number; diagnostics: readonly Diagnostic[] } {
  if (!(error instanceof InputError)) {
    return { status: 500, diagnostics: [errorAt({ file: 'host' }, 'internal-error', messageOf(error))] };
  }
  const { diagnostics } = error;
  const [, , collection, name] = path.split('/');
  const isAbsent = name !== undefined && diagnostics[0].code === ABSENT[collection];
  if (error instanceof Refusal) return { status: error.status, diagnostics };
  if (diagnostics[0].code === 'closing') return { status: 503, diagnostics };
  return { status: isAbsent ? 404 : CONFLICTS.includes(diagnostics[0].code) ? 409 : 422, diagnostics };
}

function isTooDeep(value: unknown, room: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return room === 0 || Object.values(value).some((inner) => isTooDeep(inner, room - 1));
}

async function textOf(incoming: IncomingMessage): Promise<string> {
  const refuseOver = (bytes: number): void => {
    if (bytes > MOST_BODY_BYTES)
      throw new Refusal(413, 'too-large', 'The body is over 2 MB. Put large missions into the folders of the host.');
  };
  refuseOver(Number(incoming.headers['content-length']));
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of incoming.iterator({ destroyOnReturn: false })) {
    bytes += chunk.length;
    refuseOver(bytes);
    chunks.push(chunk);
  }
  return new TextDecoder().decode(Buffer.concat(chunks));
}

async function bodyOf({ req, env }: Context<Env>): Promise<unknown> {
  const text = await textOf(env.incoming);
  if (text.trim() === '') return {};
  if (!/^application\/json\b/i.test(req.header('Content-Type') ?? '')) {
    throw new Refusal(415, 'not-json', 'Send JSON, with the header "Content-Type: application/json".');
  }
  let body: unknown;
  try {
    body = JSON.parse(text);
  } catch (error) {
    throw new Refusal(400, 'not-json', `The body is not JSON: ${messageOf(error)}`);
  }
  if (isTooDeep(body, DEEPEST_BODY))
    throw new Refusal(400, 'too-deep', `The body is nested over ${DEEPEST_BODY} deep.`);
  return body;
}

async function carryOut<Given>(
  route: Route<unknown, unknown, Given>,
  context: Context<Env>,
  services: Given,
): Promise<Response> {
  const { req, env } = context;
  const answer = await route.handle({
    ...services,
    role: context.get('role'),
    params: req.param(),
    query: route.query && checkData(req.query(), route.query, { file: 'query' }),
    body: route.body && checkData(await bodyOf(context), route.body, { file: 'request' }),
    outgoing: env.outgoing,
  });
  return answer instanceof Response ? answer : jsonResponse(answer ?? {});
}

/** Every request passes the gate here, so no route can forget it. Only the page's own files, which show nothing, are open. */
export function createApp<Given>(
  routes: readonly Route<unknown, unknown, Given>[],
  services: Given,
  gate: Gate,
  afterCommand = (): void => {},
): Hono<Env> {
  const app = new Hono<Env>();
  const rate = new RateLimit();
  const spend = ({ env }: Context<Env>, role: string): void => {
    if (rate.take(`${role} ${env.incoming.socket.remoteAddress}`)) return;
    env.outgoing.setHeader('Retry-After', '1');
    throw new Refusal(429, 'too-many-requests', 'There are too many requests. Wait a second, or follow /api/events.');
  };

  app.use(async (context, next) => {
    const { req, env } = context;
    for (const [name, value] of Object.entries(HEADERS)) env.outgoing.setHeader(name, value);
    gate.checkHost(req.header('Host'));
    const asset = req.method === 'GET' ? await assetAt(req.path) : undefined;
    if (asset) return asset;
    const foreign = gate.checkOrigin(req.header('Origin'), req.header('Sec-Fetch-Site'), req.header('Host'));
    if (foreign) env.outgoing.setHeader('Access-Control-Allow-Origin', foreign);
    if (foreign && req.method === 'OPTIONS') return new Response(null, { status: 204, headers: PREFLIGHT });
    try {
      context.set('role', gate.roleOf(req.header('Authorization')));
    } catch (refusal) {
      spend(context, 'stranger');
      env.outgoing.setHeader('WWW-Authenticate', 'Bearer');
      throw refusal;
    }
    return next();
  });

  for (const route of routes) {
    const admit = (context: Context<Env>, next: () => Promise<void>) => {
      const role = context.get('role');
      if (role === 'viewer' && route.method !== 'GET' && !route.onlyReads) {
        throw new Refusal(403, 'read-only', 'This token can only look.');
      }
      if (!route.stops) spend(context, role);
      return next();
    };
    app.on(route.method, route.path, admit, async (context) => {
      const response = await carryOut(route, context, services);
      if (route.method !== 'GET') afterCommand();
      return response;
    });
  }

  app.notFound(({ req }) => {
    throw new Refusal(404, 'no-route', `There is no ${req.method} ${req.path}. See /openapi.json.`);
  });
  app.onError((error, { req }) => {
    const { status, diagnostics } = refusalOf(error, req.path);
    return jsonResponse({ diagnostics }, status);
  });
  return app;
}
