// The shapes that several answers share.
// All of this folder goes into the OpenAPI description, and the tests hold every answer against it.
import { z } from 'zod';

export const values = z.record(z.string(), z.unknown());
export const texts = z.record(z.string(), z.string());
export const date = z.number().describe('Milliseconds since the Unix epoch.');
export const position = z.object({ file: z.string(), line: z.int(), column: z.int() });
export const kind = z.enum(['action', 'condition', 'control', 'decorator', 'subtree']);
export const direction = z.enum(['input', 'output', 'inout']);
export const mark = z.enum(['I', 'R', 'S', 'F', 'K', 'H']);
export const ending = z.enum(['SUCCEEDED', 'FAILED', 'CANCELED']);

export const diagnosticsAnswer = z.object({
  diagnostics: z.array(
    position
      .partial({ line: true, column: true })
      .extend({ severity: z.enum(['error', 'warning']), code: z.string(), message: z.string() }),
  ),
});

export const failure = z.object({
  code: z.string(),
  message: z.string(),
  node: z.string(),
  position,
  details: values.optional(),
});

export const node = z.object({
  uid: z.int(),
  parent: z.int().optional(),
  type: z.string(),
  kind,
  name: z.string(),
  path: z.string(),
  attributes: texts,
  position,
});

export const runStatus = z.enum(['QUEUED', 'RUNNING', 'PAUSED', 'STOPPING', ...ending.options, 'INTERRUPTED']);

export const run = z.object({
  id: z.string(),
  name: z.string(),
  executor: z.string(),
  status: runStatus,
  elapsedMs: z.number(),
  reason: z.string().optional(),
});

export const version = z
  .string()
  .describe('Send it in quotes as If-Match, and a change is refused if another came first.');
