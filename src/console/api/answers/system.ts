// What the API says of the host, its executors and their floor.
import { z } from 'zod';
import { direction, kind } from './parts.js';

export const infoAnswer = z.object({
  version: z.string(),
  real: z.boolean(),
  mayCommand: z.boolean().describe('Whether this caller may change anything.'),
  isHost: z.boolean().describe('False under run --watch, which has no library, history or schedules.'),
  executors: z.array(z.string()),
  folder: z.string().describe('Only under missiontree edit: the folder whose files it edits.').optional(),
});

export const spot = z
  .object({ x: z.number(), y: z.number(), yaw: z.number().optional(), name: z.string().optional() })
  .describe('In metres and radians.');

export const robots = z.array(
  z.object({
    name: z.string(),
    pose: spot.optional(),
    battery: z.number().describe('From 0 to 1.').optional(),
    charging: z.boolean().optional(),
  }),
);

export const executorsAnswer = z.object({
  executors: z.array(
    z.object({
      name: z.string(),
      running: z.int(),
      queued: z.int(),
      plugins: z.array(z.string()),
      robots,
      claims: z.array(z.object({ resource: z.string(), node: z.string(), blocked: z.boolean() })),
    }),
  ),
});

export const catalogAnswer = z.object({
  nodes: z.array(
    z.object({
      type: z.string(),
      kind,
      description: z.string(),
      plugin: z.string().optional(),
      ports: z.array(z.object({ name: z.string(), direction, type: z.string(), description: z.string().optional() })),
    }),
  ),
});

export const floorAnswer = z.object({
  layers: z.array(
    z.object({
      kind: z.enum(['free', 'wall', 'keep-out']),
      origin: spot,
      resolution: z.number().describe('Metres a cell.'),
      cells: z.string().describe('SVG path data, in cells.'),
    }),
  ),
  obstacles: z.array(spot.extend({ width: z.number(), height: z.number(), round: z.boolean() })),
  locations: z.array(spot),
  corners: z.array(spot).describe('What is known of the floor lies within these.'),
});
