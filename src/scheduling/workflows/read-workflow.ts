import { z } from 'zod';
import { readText } from '../../platform/read-file.js';
import { durationSchema } from '../../text/duration-schema.js';
import type { YamlPath } from '../../text/parse-yaml.js';
import { parseYamlAs } from '../../text/read-yaml.js';
import type { Reference, Work, Workflow, WorkflowTask } from './workflow.js';

const MAX_BYTES = 4_000_000;

const name = z.string().trim().min(1).max(200);
const names = z.union([name, z.array(name)]).nullish();
const count = z.int().min(1);
const work = {
  tree: name.optional(),
  node: name.optional(),
  ports: z.record(name, z.string()).nullish(),
};
const dependency = z.union([
  name,
  z.strictObject({ task: name, min_wait: durationSchema.optional(), max_wait: durationSchema.optional() }),
]);
const task = z.strictObject({
  name,
  description: z.string().nullish(),
  resource: names,
  round_robin: z.boolean().default(false),
  duration: durationSchema,
  after: z.union([z.array(dependency), dependency]).nullish(),
  item: names,
  once: z.boolean().default(false),
  if: z.string().optional(),
  expect: z.boolean().default(true),
  attempts: count.default(1),
  on_failure: z.enum(['stop', 'skip']).default('stop'),
  ...work,
});
const schema = z.strictObject({
  version: z.number().optional(),
  name: z.string().optional(),
  description: z.string().nullish(),
  trees: z.string().min(1).optional(),
  batches: count.default(1),
  resources: z
    .record(name, z.strictObject({ capacity: count.optional(), slots: count.optional() }).nullable())
    .nullish(),
  items: z.record(name, z.strictObject({ start: name.optional(), end: name.optional() }).nullable()).nullish(),
  transport: z
    .strictObject({
      resource: name.optional(),
      duration: durationSchema,
      routes: z.array(z.strictObject({ from: name, to: name, duration: durationSchema })).default([]),
      ...work,
    })
    .optional(),
  tasks: z.array(task),
});

/**
 * Reads a workflow from YAML or JSON text. `checkWorkflow` says whether it makes sense.
 *
 * @throws InputError if the text does not have the shape of a workflow.
 */
export function parseWorkflow(text: string, { file = 'workflow' }: { readonly file?: string } = {}): Workflow {
  const { data, positionOf } = parseYamlAs(text, schema, { file, version: 1 });

  const at = (name: string, ...path: YamlPath): Reference => ({ name, position: positionOf(path) });
  const maybe = (name: string | undefined, ...path: YamlPath) => (name === undefined ? undefined : at(name, ...path));
  const listOf = <T>(value: T | T[] | null | undefined): T[] => (Array.isArray(value) ? value : value ? [value] : []);
  function each(value: string | string[] | null | undefined, ...path: YamlPath): Reference[] {
    return [...new Set(listOf(value))].map((name, index) => at(name, ...path, index));
  }
  function workOf({ tree, node, ports }: z.infer<z.ZodObject<typeof work>>, ...path: YamlPath): Work {
    return {
      tree: maybe(tree, ...path, 'tree'),
      node: maybe(node, ...path, 'node'),
      ports: Object.entries(ports ?? {}).map(([port, value]) => ({ ...at(port, ...path, 'ports', port), value })),
    };
  }
  function taskOf(given: z.infer<typeof task>, index: number): WorkflowTask {
    const path = ['tasks', index];
    const position = positionOf([...path, 'if']);
    return {
      ...at(given.name, ...path, 'name'),
      ...workOf(given, ...path),
      resources: each(given.resource, ...path, 'resource'),
      roundRobin: given.round_robin,
      duration: given.duration,
      after: listOf(given.after).map((entry, n) => {
        const { task, min_wait = 0, max_wait = undefined } = typeof entry === 'string' ? { task: entry } : entry;
        return { ...at(task, ...path, 'after', n), minWait: min_wait, maxWait: max_wait };
      }),
      items: each(given.item, ...path, 'item'),
      once: given.once,
      condition: given.if === undefined ? undefined : { script: given.if, expected: given.expect, position },
      attempts: given.attempts,
      onFailure: given.on_failure,
    };
  }

  const { transport } = data;
  return {
    file,
    batches: data.batches,
    trees: maybe(data.trees, 'trees'),
    resources: Object.entries(data.resources ?? {}).map(([name, resource]) => ({
      name,
      position: positionOf(['resources', name], 'key'),
      capacity: resource?.capacity ?? 1,
      slots: resource?.slots,
    })),
    items: Object.entries(data.items ?? {}).map(([name, item]) => ({
      name,
      position: positionOf(['items', name], 'key'),
      start: maybe(item?.start, 'items', name, 'start'),
      end: maybe(item?.end, 'items', name, 'end'),
    })),
    tasks: data.tasks.map(taskOf),
    transport: transport && {
      ...workOf(transport, 'transport'),
      position: positionOf(['transport'], 'key'),
      resource: maybe(transport.resource, 'transport', 'resource'),
      duration: transport.duration,
      routes: transport.routes.map(({ from, to, duration }, index) => ({
        from: at(from, 'transport', 'routes', index, 'from'),
        to: at(to, 'transport', 'routes', index, 'to'),
        duration,
      })),
    },
  };
}

/**
 * Reads a workflow file.
 *
 * @throws InputError if it cannot be read, or does not have the shape of a workflow.
 */
export async function readWorkflow(path: string): Promise<Workflow> {
  return parseWorkflow(readText(path, { maxBytes: MAX_BYTES }), { file: path });
}
