// What a child process says. docs/reference/leaf-protocol.md has both sides.
import { z } from 'zod';
import type { LogLevel, Status } from '../index.js';

export const PROTOCOL_VERSION = 1;

const error = z.object({
  code: z.string().optional(),
  message: z.string(),
  place: z.string().optional(),
  details: z.record(z.string(), z.unknown()).optional(),
});

const port = z.object({
  name: z.string(),
  direction: z.enum(['input', 'output', 'inout']).default('input'),
  type: z.string().default('any'),
  description: z.string().default(''),
  optional: z.boolean().default(false),
  default: z.string().optional(),
  defaultValue: z.unknown().optional(),
  choices: z.array(z.string()).optional(),
  converts: z.boolean().default(false),
  follows: z.boolean().default(false),
});

const node = z.object({
  type: z.string(),
  kind: z.enum(['condition', 'sync', 'polled', 'async', 'decorator', 'control']),
  description: z.string().default(''),
  ports: z.array(port).default([]),
  claims: z.array(z.string()).default([]),
  repeatable: z.boolean().default(false),
  pure: z.boolean().default(false),
  graceMs: z.number().positive().optional(),
  timeoutMs: z.number().positive().optional(),
});

export const announcementSchema = z.object({
  protocol: z.literal(
    PROTOCOL_VERSION,
    `This missiontree speaks version ${PROTOCOL_VERSION}. Build it again with this one.`,
  ),
  nodes: z.array(node).default([]),
  enums: z.record(z.string(), z.number()).default({}),
  blackboard: z.record(z.string(), z.unknown()).optional(),
  error: error.optional(),
});

export type Announcement = z.infer<typeof announcementSchema>;
export type AnnouncedNode = z.infer<typeof node>;
export type AnnouncedPort = z.infer<typeof port>;
export type ReportedError = z.infer<typeof error>;

export interface Reply {
  readonly status?: Status;
  readonly error?: ReportedError;
  /** The child node that a control wants ticked, by its index. */
  readonly tick?: number;
  /** The child nodes that a control has halted or made IDLE. */
  readonly reset?: readonly number[];
  readonly writes?: Readonly<Record<string, unknown>>;
  readonly logs?: readonly (readonly [LogLevel, string])[];
  readonly progress?: Readonly<Record<string, unknown>>;
  /** Whether printed text is waiting to be read. */
  readonly printed?: boolean;
  readonly restarts?: boolean;
  readonly value?: unknown;
}

export function describeError({ message, place }: ReportedError): string {
  return place === undefined ? message : `${message} (in ${place})`;
}
