import { type ZodType, z } from 'zod';
import { packageVersion } from '../../platform/package-file.js';
import { diagnosticsAnswer } from './answers/parts.js';
import { TOPIC_ANSWERS } from './answers/topics.js';
import type { Route } from './route.js';

function schemaOf(type: ZodType) {
  const { $schema: _, ...schema } = z.toJSONSchema(type, { io: 'input', unrepresentable: 'any' });
  return schema;
}

function contentOf(answer: ZodType | string = z.object({})): object {
  return typeof answer === 'string'
    ? { [answer]: { schema: { type: 'string' } } }
    : { 'application/json': { schema: schemaOf(answer) } };
}

function operationOf({ name, summary, path, query, answer, ...route }: Route): object {
  const body = route.describedBody ?? route.body;
  const inPath = [...path.matchAll(/:(\w+)/g)].map(([, each]) => ({
    name: each,
    in: 'path',
    required: true,
    schema: { type: 'string' },
  }));
  const inQuery = Object.entries((query && schemaOf(query).properties) ?? {}).map(([each, schema]) => ({
    name: each,
    in: 'query',
    schema,
  }));
  return {
    operationId: name,
    summary,
    parameters: [...inPath, ...inQuery],
    requestBody: body && { content: contentOf(body) },
    responses: {
      '2XX': { description: 'It was done.', content: contentOf(answer) },
      default: { $ref: '#/components/responses/Refusal' },
    },
  };
}

export function openApiOf(routes: readonly Route[]): object {
  const paths: Record<string, object> = {};
  for (const route of routes) {
    const path = route.path.replace(/:(\w+)/g, '{$1}');
    paths[path] = { ...paths[path], [route.method.toLowerCase()]: operationOf(route) };
  }
  return {
    openapi: '3.1.0',
    info: { title: 'missiontree', version: packageVersion() },
    security: [{ token: [] }],
    paths,
    components: {
      schemas: Object.fromEntries(
        Object.entries(TOPIC_ANSWERS).map(([topic, data]) => [`events.${topic}`, schemaOf(data)]),
      ),
      securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
      responses: {
        Refusal: { description: 'It was refused, for these causes.', content: contentOf(diagnosticsAnswer) },
      },
    },
  };
}
