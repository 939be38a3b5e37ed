/** What the editor is told of a mission's text. The page has its types from these schemas. */
import { z } from 'zod';

const position = z.object({ file: z.string(), line: z.int(), column: z.int() });

const port = z.object({
  name: z.string(),
  direction: z.enum(['input', 'output', 'inout']),
  type: z.string(),
  required: z.boolean(),
  description: z.string().optional(),
  default: z.string().describe('As a file would write it.').optional(),
  choices: z.array(z.string()).optional(),
});

const paletteEntry = z.object({
  type: z.string().describe('For a subtree, its ID.'),
  kind: z.enum(['action', 'condition', 'control', 'decorator', 'subtree']),
  description: z.string(),
  maxChildren: z.int().describe('Absent if it takes any number.').optional(),
  ports: z.array(port),
  file: z.string().describe('Where a subtree is.').optional(),
});

const key = z.object({
  key: z.string(),
  isInput: z.boolean().describe('Whether the mission must be given it.'),
  uses: z.array(z.object({ writes: z.boolean(), node: z.string(), attribute: z.string(), position })),
});

export const descriptionAnswer = z.object({
  file: z.string().describe('The name of the text in positions.'),
  palette: z.array(paletteEntry),
  keys: z.array(key).describe('One for each blackboard entry. Subtrees may each have their own of one name.'),
  places: z.array(z.string()),
  robots: z.array(z.string()),
});

export const stepAnswer = z.object({
  elapsedMs: z.number(),
  event: z.string(),
  node: z.object({ name: z.string(), position }).optional(),
  detail: z.string().optional(),
});

export const proofAnswer = z.object({
  complete: z.boolean(),
  states: z.int(),
  assumptions: z.array(z.string()),
  gaps: z.array(z.string()).describe('Why it is not complete.'),
  verdicts: z.array(
    z.object({
      expectation: z.string(),
      outcome: z.enum(['proved', 'broken', 'undecided']),
      message: z.string().optional(),
      steps: z.array(stepAnswer).describe('Those of the counterexample.').optional(),
    }),
  ),
});

export type Description = z.output<typeof descriptionAnswer>;
export type PaletteEntry = z.output<typeof paletteEntry>;
export type PortEntry = z.output<typeof port>;
export type KeyEntry = z.output<typeof key>;
export type Step = z.output<typeof stepAnswer>;
export type Proof = z.output<typeof proofAnswer>;
