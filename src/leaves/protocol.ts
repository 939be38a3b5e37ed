// What a child process says. docs/reference/leaf-protocol.md has both sides.
import { z } from 'zod';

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

const index = z.int().min(0);
const values = z.record(z.string(), z.unknown());

export const replySchema = z.object({
  status: z.enum(['SUCCESS', 'FAILURE', 'RUNNING', 'SKIPPED']).optional(),
  error: error.optional(),
  /** The child node that a control wants ticked, by its index. */
  tick: index.optional(),
  /** The child nodes that a control has halted or made IDLE. */
  reset: z.array(index).optional(),
  writes: values.optional(),
  logs: z.array(z.tuple([z.enum(['debug', 'info', 'warning', 'error']), z.string()])).optional(),
  progress: values.optional(),
  /** Whether printed text is waiting to be read. */
  printed: z.boolean().optional(),
  restarts: z.boolean().optional(),
  value: z.unknown().optional(),
});

export type Reply = z.infer<typeof replySchema>;

export function describeError({ message, place }: ReportedError): string {
  return place === undefined ? message : `${message} (in ${place})`;
}
