import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { z } from 'zod';
import type { Executor } from '../../mission/executor.js';
import { packageVersion } from '../../platform/package-file.js';
import { didYouMean } from '../../text/suggest.js';
import { floorPlanOf, robotsOf } from '../live/floor.js';
import { TOPIC_NAMES } from '../live/topics.js';
import type { CatalogEntry, SiteInfo, TopicName } from '../protocol.js';
import { Refusal } from '../refusal.js';
import { catalogAnswer, executorsAnswer, floorAnswer, infoAnswer } from './answers/system.js';
import { metricsOf } from './metrics.js';
import { route } from './route.js';

const MOST_VIEWERS = 200;

function catalogOf(executor: Executor): CatalogEntry[] {
  const pluginOf = new Map(executor.plugins.flatMap(({ name, nodes = [] }) => nodes.map((node) => [node, name])));
  return executor.nodes.map((node) => ({
    type: node.type,
    kind: node.kind,
    description: node.description,
    plugin: pluginOf.get(node),
    ports: Object.entries(node.ports).map(([name, { direction, type, description }]) => ({
      name,
      direction,
      type: type.name,
      description,
    })),
  }));
}

function topicsIn(list: string): TopicName[] {
  return [...new Set(list.split(','))].map((name) => {
    const topic = TOPIC_NAMES.find((each) => each === name);
    if (topic) return topic;
    const advice = didYouMean(name, TOPIC_NAMES, `Choose from: ${TOPIC_NAMES.join(', ')}.`);
    throw new Refusal(422, 'unknown-topic', `There is no topic "${name}".${advice}`);
  });
}

export const systemRoutes = [
  route('GET /api/info', {
    name: 'getInfo',
    summary: 'The version, whether the robots are real, and what this caller may do',
    answer: infoAnswer,
    handle: ({ site, role }): SiteInfo => ({
      version: packageVersion(),
      real: site.real,
      mayCommand: role === 'operator',
      isHost: site.isHost,
      executors: site.executors.map(({ name }) => name),
    }),
  }),
  route('GET /api/events', {
    name: 'followEvents',
    summary: 'Server-sent events: each topic as it is now, and again when it has changed',
    query: z.strictObject({
      topics: z
        .string()
        .describe(`With commas between them: ${TOPIC_NAMES.join(', ')}.`)
        .default('missions'),
      mission: z.string().max(200).describe('The id of the mission that the topics are about.').optional(),
    }),
    answer: 'text/event-stream',
    handle({ hub, query, outgoing }) {
      const topics = topicsIn(query.topics);
      if (hub.size >= MOST_VIEWERS)
        throw new Refusal(503, 'too-many-viewers', `${MOST_VIEWERS} viewers are connected already.`);
      if (outgoing.req.method === 'HEAD') return {};
      outgoing
        .writeHead(200, { 'Content-Type': 'text/event-stream', 'X-Accel-Buffering': 'no' })
        .write('retry: 1000\n\n');
      hub.join(outgoing, topics, query.mission);
      return RESPONSE_ALREADY_SENT;
    },
  }),
  route('GET /api/executors', {
    name: 'listExecutors',
    summary: 'The executors, with their plugins, robots and held resources',
    answer: executorsAnswer,
    handle: ({ site }) => ({
      executors: site.executors.map(({ name, executor }) => ({
        name,
        running: executor.missions.length,
        queued: executor.queue.length,
        plugins: executor.plugins.map((plugin) => plugin.name),
        robots: robotsOf(executor),
        claims: executor.claims.map(({ resource, node, blocked }) => ({ resource, node: node.path, blocked })),
      })),
    }),
  }),
  route('GET /api/executors/:name/nodes', {
    name: 'listNodes',
    summary: 'Every type of node that its missions can use, with its ports and plugin',
    answer: catalogAnswer,
    handle: ({ site, params }) => ({ nodes: catalogOf(site.executor(params.name).executor) }),
  }),
  route('GET /api/executors/:name/floor', {
    name: 'getFloor',
    summary: 'Its map, obstacles and named locations',
    answer: floorAnswer,
    handle: ({ site, params }) => floorPlanOf(site.executor(params.name)),
  }),
  route('POST /api/executors/:name/unblock', {
    name: 'unblock',
    summary: 'Say that a resource is at rest after an unknown outcome, so that it can be claimed again',
    body: z.strictObject({ resource: z.string() }),
    async handle({ site, params, body: { resource } }) {
      const { executor } = site.executor(params.name);
      if (!executor.unblock(resource)) throw new Refusal(409, 'not-blocked', `"${resource}" is not blocked.`);
      await executor.commands.stored();
    },
  }),
  route('DELETE /api/executors/:name/plugins/:plugin', {
    name: 'unloadPlugin',
    summary: 'Tear a plugin down. It is refused while a mission uses its nodes',
    handle: ({ site, params }) => site.host.executor(params.name).unload(params.plugin),
  }),
  route('GET /health', {
    name: 'getHealth',
    summary: '200 while every executor takes commands, and else 503',
    answer: z.object({ status: z.literal('ok') }),
    async handle({ site }) {
      const open = await Promise.all(site.executors.map(({ executor }) => executor.waitForServer()));
      if (open.includes(false)) throw new Refusal(503, 'closing', 'An executor is closing.');
      return { status: 'ok' };
    },
  }),
  route('GET /metrics', {
    name: 'getMetrics',
    summary: 'Metrics for Prometheus',
    answer: 'text/plain',
    handle: (call) =>
      new Response(metricsOf(call), { headers: { 'Content-Type': 'text/plain; version=0.0.4; charset=utf-8' } }),
  }),
];
