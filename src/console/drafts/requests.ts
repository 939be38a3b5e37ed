/** What the editor asks of a text that is not saved, of a host and of `missiontree edit` alike. */
import { z } from 'zod';

const draft = z.strictObject({
  xml: z.string(),
  tree: z.string().optional(),
  name: z.string().describe('The library mission that this is a new text of.').optional(),
  executor: z.string().optional(),
});

export const checkRequest = draft.extend({
  describe: z.boolean().describe('Gives the nodes, keys and places that it can use, in place of its tree.').optional(),
});

export const trialRequest = draft.extend({
  blackboard: z.record(z.string(), z.unknown()).describe("The mission's inputs.").optional(),
  scenario: z.string().describe('The text of a scenario file.').optional(),
});

export type CheckRequest = z.output<typeof checkRequest>;
export type TrialRequest = z.output<typeof trialRequest>;
