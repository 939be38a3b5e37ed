import { z } from 'zod';
import { posesType, poseType, quaternionType, vectorType } from '../../geometry/pose-ports.js';
import {
  booleanType,
  integerType,
  listOf,
  numberType,
  type PortType,
  stringType,
  unknownType,
} from '../../tree/ports/port-type.js';
import { QOS_CHOICES } from '../leaves/ports.js';
import { NO_DATA_CHOICES } from '../leaves/readings.js';

export const PORT_TYPES = {
  string: stringType,
  number: numberType(),
  integer: integerType(),
  boolean: booleanType,
  strings: listOf(stringType),
  numbers: listOf(numberType()),
  pose: poseType(),
  poses: posesType(),
  vector: vectorType,
  quaternion: quaternionType,
  any: unknownType,
} satisfies Record<string, PortType<unknown>>;

/** The keys that say what a node does, each with its kind of interface and the port that can give another name. */
export const KINDS = {
  action: { interface: 'action', nameKey: 'server', namePorts: ['action_name', 'server_name'] },
  service: { interface: 'srv', nameKey: 'server', namePorts: ['service_name'] },
  publish: { interface: 'msg', nameKey: 'topic', namePorts: ['topic_name'] },
  wait_for: { interface: 'msg', nameKey: 'topic', namePorts: ['topic_name'] },
  condition: { interface: 'msg', nameKey: 'topic', namePorts: ['topic_name'] },
} as const;

export type Kind = keyof typeof KINDS;

const portType = z.enum(Object.keys(PORT_TYPES) as (keyof typeof PORT_TYPES)[]);
const port = { type: portType.default('any'), field: z.string().optional(), description: z.string().optional() };

/** `door: integer` is short for `door: {type: integer}`. */
function ports<Shape extends z.ZodRawShape>(shape: Shape) {
  const expand = (value: unknown): unknown => (typeof value === 'string' ? { type: value } : (value ?? {}));
  return z.record(z.string(), z.preprocess(expand, z.strictObject(shape))).default({});
}

const milliseconds = z.number().min(0).optional();

const declaration = z.strictObject({
  description: z.string().optional(),
  action: z.string().optional(),
  service: z.string().optional(),
  publish: z.string().optional(),
  wait_for: z.string().optional(),
  condition: z.string().optional(),
  server: z.string().optional(),
  topic: z.string().optional(),
  inputs: ports({ ...port, default: z.unknown().optional(), optional: z.boolean().optional() }),
  outputs: ports(port),
  feedback: ports(port),
  fields: z.record(z.string(), z.unknown()).default({}),
  success_field: z.string().optional(),
  server_timeout: milliseconds,
  moves: z.boolean().optional(),
  repeatable: z.boolean().optional(),
  claims: z.preprocess((value) => (typeof value === 'string' ? [value] : value), z.array(z.string())).default([]),
  qos: z.enum(QOS_CHOICES).optional(),
  field: z.string().optional(),
  equals: z.union([z.string(), z.number(), z.boolean()]).optional(),
  above: z.union([z.number(), z.string()]).optional(),
  below: z.union([z.number(), z.string()]).optional(),
  max_age_msec: milliseconds,
  timeout_msec: milliseconds,
  if_no_data: z.enum(NO_DATA_CHOICES).optional(),
});

export type Declaration = z.infer<typeof declaration>;

export const declarationsSchema = z.strictObject({
  version: z.literal(1).optional(),
  nodes: z.record(z.string(), declaration),
});

const REQUEST_KEYS = [
  'server',
  'fields',
  'outputs',
  'success_field',
  'server_timeout',
  'moves',
  'repeatable',
  'claims',
];
const QUESTION_KEYS = ['topic', 'outputs', 'qos', 'field', 'equals', 'above', 'below', 'max_age_msec'];

/** What each kind may say, besides its description and inputs. */
export const KEYS_OF: Readonly<Record<Kind, readonly string[]>> = {
  action: [...REQUEST_KEYS, 'feedback'],
  service: REQUEST_KEYS,
  publish: ['topic', 'fields', 'qos', 'repeatable', 'claims'],
  wait_for: [...QUESTION_KEYS, 'timeout_msec'],
  condition: [...QUESTION_KEYS, 'if_no_data'],
};
