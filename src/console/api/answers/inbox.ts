// What the API says of a question or a request for help.
import { z } from 'zod';
import { date, position, values } from './parts.js';

const asker = z.object({ type: z.string(), name: z.string(), path: z.string() });

export const inboxItem = z.object({
  id: z.string(),
  kind: z.enum(['confirm', 'choose', 'text', 'request']),
  missionId: z.string(),
  node: asker,
  text: z.string(),
  choices: z.array(z.string()),
  default: z.union([z.boolean(), z.string()]).optional(),
  askedAt: date,
  expiresAt: date.optional(),
  request: z
    .object({
      id: z.string(),
      missionId: z.string(),
      code: z.string(),
      message: z.string(),
      details: values,
      node: asker,
      position,
      path: z.array(z.string()),
      inputs: values,
      levels: z.array(z.object({ name: z.string(), steps: z.array(z.string()), step: z.int() })),
      attempts: z.array(values),
      trace: z.array(values),
      beliefs: z.record(z.string(), z.number()),
    })
    .optional(),
});
