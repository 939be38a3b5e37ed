import { z } from 'zod';
import { readText } from '../../platform/read-file.js';
import { parseAnswer } from '../../recovery/assistance/read-answer.js';
import { RESPONSES } from '../../recovery/monitor/faults.js';
import { messageOf } from '../../text/diagnostic.js';
import { durationSchema } from '../../text/duration-schema.js';
import { parseYamlAs } from '../../text/read-yaml.js';

const VERSION = 1;
const MAX_BYTES = 1_000_000;

const milliseconds = durationSchema.transform((seconds) => 1000 * seconds);
const limit = milliseconds.refine((ms) => ms > 0, 'Give a time above 0.');
const times = z.int().min(1).optional();
const oneOrMore = z.union([z.string(), z.array(z.string())]).optional();
const response = z.enum(RESPONSES).optional();

const answer = z.unknown().transform((value, context) => {
  try {
    return parseAnswer(value);
  } catch (error) {
    context.addIssue({ code: 'custom', message: messageOf(error) });
    return z.NEVER;
  }
});

const strategy = z.discriminatedUnion('do', [
  z.strictObject({
    do: z.literal('retry'),
    times,
    delay: milliseconds.optional(),
    factor: z.number().min(1).optional(),
    maxDelay: milliseconds.optional(),
    answer: answer.optional(),
  }),
  z.strictObject({
    do: z.literal('tree'),
    tree: z.string(),
    times,
    timeout: limit.optional(),
    blackboard: z.record(z.string(), z.unknown()).optional(),
    answer: answer.optional(),
  }),
  z.strictObject({ do: z.literal('ask'), times, timeout: limit.optional(), default: answer.optional() }),
  z.strictObject({ do: z.literal('answer'), answer, times }),
  z.strictObject({
    do: z.literal('ros'),
    action: z.string(),
    times,
    timeout: limit.optional(),
    moves: z.boolean().optional(),
  }),
]);

const rule = z.strictObject({
  name: z.string().optional(),
  when: z
    .strictObject({
      code: oneOrMore,
      node: oneOrMore,
      within: oneOrMore,
      beliefs: z.record(z.string(), z.boolean()).optional(),
    })
    .optional(),
  strategies: z.array(strategy),
});

const onTopic = { name: z.string(), topic: z.string(), type: z.string(), response };

const monitor = z.discriminatedUnion('watch', [
  z.strictObject({ watch: z.literal('heartbeat'), ...onTopic, timeout: limit }),
  z
    .strictObject({
      watch: z.literal('threshold'),
      ...onTopic,
      field: z.string(),
      min: z.number().optional(),
      max: z.number().optional(),
      hysteresis: z.number().min(0).optional(),
    })
    .refine(({ min, max }) => (min ?? max) !== undefined, 'Give a min, a max or both.')
    .refine(
      ({ min = -Infinity, max = Infinity, hysteresis = 0 }) => max - min >= 2 * hysteresis,
      'Leave room between min and max.',
    ),
  z.strictObject({
    watch: z.literal('diagnostics'),
    topic: z.string().optional(),
    names: z.array(z.string()).optional(),
    level: z.enum(['warn', 'error']).optional(),
    response,
  }),
]);

const schema = z.strictObject({
  version: z.int().min(1).optional(),
  wholeMissions: z.boolean().optional(),
  maxRounds: z.int().min(0).optional(),
  beliefs: z.record(z.string(), z.union([z.boolean(), z.number().min(0).max(1)])).optional(),
  rules: z.array(rule).optional(),
  monitors: z.array(monitor).optional(),
});

/** What a recovery file says. */
export type RecoveryFile = z.output<typeof schema>;
export type StrategySettings = z.output<typeof strategy>;
export type MonitorSettings = z.output<typeof monitor>;

/** @throws InputError with the line of each mistake. */
export async function readRecoveryFile(file: string): Promise<RecoveryFile> {
  return parseYamlAs(readText(file, { maxBytes: MAX_BYTES }), schema.nullable(), { file, version: VERSION }).data ?? {};
}
