import { z } from 'zod';
import { durationSchema } from '../../text/duration-schema.js';
import { parseNumber } from '../../text/number.js';
import { didYouMean } from '../../text/suggest.js';
import { parseExpectation } from '../expectations/parse-expectation.js';
import { millisecondsOf } from '../time.js';
import type { LeafResult } from './scenario-data.js';

export const SCENARIO_VERSION = 1;

/** Each fault is looked at in each call, and each expectation is held against the whole timeline. */
const MOST_ENTRIES = 1000;

const RESULTS = ['success', 'failure', 'hang', 'lost', 'real'] as const;
const RESULT_OF_WORD = new Map<string, LeafResult>([
  ...RESULTS.map((result) => [result, result] as const),
  ['true', 'success'],
  ['false', 'failure'],
]);

function refuse(context: z.core.$RefinementCtx, input: unknown, message: string): never {
  context.issues.push({ code: 'custom', input, message });
  return z.NEVER;
}

/** A key with nothing after it, as when its entries are commented out, is like no key. */
function optional<T extends z.ZodType>(schema: T) {
  return z.preprocess((value) => value ?? undefined, schema.optional()).optional();
}

export const duration: z.ZodType<number> = durationSchema.transform(millisecondsOf);

const range = z.union([
  z.tuple([duration, duration]).refine(([least, most]) => least <= most, 'Write the shorter duration first.'),
  duration.transform((ms): [number, number] => [ms, ms]),
]);

const word = z.string().transform((value, context) => {
  const typed = value.trim().toLowerCase();
  const advice = didYouMean(typed, RESULTS, `Write one of: ${RESULTS.join(', ')}.`);
  return RESULT_OF_WORD.get(typed) ?? refuse(context, value, `"${value}" is not a result.${advice}`);
});
const truth = z.boolean().transform((value): LeafResult => (value ? 'success' : 'failure'));
const result = z.union([word, truth]);
const bareResults = [word, truth].map((form) => form.transform((it) => ({ result: it })));

const rate = z.union([z.number(), z.string()]).transform((value, context) => {
  const [, digits, percent] = /^(.*?)(%?)$/s.exec(String(value).trim()) ?? [];
  const share = (parseNumber(digits) ?? Number.NaN) / (percent ? 100 : 1);
  return share >= 0 && share <= 1 ? share : refuse(context, value, `${value} is not a rate. Write it like 0.1 or 10%.`);
});

/** Without its offset, a time would mean something else on each machine. */
const date = z.string().transform((value, context) => {
  const [, day, time] = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d)?(?:Z|[+-]\d\d:\d\d))$/.exec(value.trim()) ?? [];
  const ms = z.iso.date().safeParse(day).success ? Date.parse(`${day}T${time}`) : Number.NaN;
  const advice = 'Write it with its offset, like 2025-03-01T08:00+01:00.';
  return Number.isNaN(ms) ? refuse(context, value, `"${value}" is not a date and a time. ${advice}`) : ms;
});

const values = z.record(z.string(), z.unknown());

const call = {
  result: result.optional(),
  takes: range.optional(),
  stopsIn: z.union([z.literal('never').transform(() => Infinity), duration]).optional(),
  outputs: optional(values),
  code: z.string().optional(),
  message: z.string().optional(),
};

const turns = z.array(z.union([z.strictObject({ ...call, times: z.int().min(1).optional() }), ...bareResults])).min(1);

const fullScript = z
  .strictObject({
    ...call,
    results: turns.optional(),
    again: z.int().min(1).optional(),
    failureRate: rate.optional(),
    outputsOnFailure: optional(values),
  })
  .refine((script) => !(script.result && script.results), 'Give "result" or "results", not both.')
  .refine(({ again = 0, results = [] }) => again <= results.length, '"again" is more than there are "results".');

export type ScriptEntry = z.output<typeof fullScript>;

const script: z.ZodType<ScriptEntry> = z.union([
  fullScript,
  turns.transform((results) => ({ results })),
  ...bareResults,
  z.null().transform(() => ({})),
]);

const leaves = z.record(z.string(), script);

const ending = z.strictObject({ result: result.default('success'), outputs: call.outputs });
const isEnding = (it: { result: LeafResult }): boolean => it.result !== 'hang' && it.result !== 'real';

const event = z
  .strictObject({
    at: duration,
    afterTicks: z.int().min(0).optional(),
    end: optional(
      z.record(z.string(), z.union([ending, ...bareResults]).refine(isEnding, 'Write success, failure or lost.')),
    ),
    set: optional(values),
    leaves: optional(leaves),
    do: z.enum(['cancel', 'pause', 'resume', 'power-cut']).optional(),
  })
  .refine(
    (it) => it.set || it.leaves || it.end || it.do,
    'Nothing happens at that time. Add "set", "leaves", "end" or "do".',
  );

const fault = z.strictObject({
  leaf: z.string().min(1),
  result: result.transform((it, context) => (it === 'real' ? refuse(context, it, 'A fault cannot be "real".') : it)),
  at: duration.default(0),
  call: z.int().min(1).default(1),
  lasting: z.boolean().default(false),
});

const alternatives = z.record(z.string(), z.array(z.unknown()).max(MOST_ENTRIES));
const someValues = z.record(z.string(), z.array(z.unknown()).min(1).max(MOST_ENTRIES));

const possibilities = z.strictObject({
  inputs: optional(someValues),
  changes: optional(someValues),
  outputs: optional(z.record(z.string(), alternatives)),
  hangs: optional(z.union([z.boolean(), z.array(z.string().min(1))])),
  cancels: optional(z.boolean()),
  pauses: optional(z.boolean()),
  powerCuts: optional(z.union([z.boolean(), z.int().min(0)])),
});

const expectation = z.string().transform((text, context) => {
  const read = parseExpectation(text);
  return typeof read === 'string' ? refuse(context, text, read) : read;
});

const version = z.unknown().refine((value) => String(value) === String(SCENARIO_VERSION), {
  error: ({ input }) => `This release reads version ${SCENARIO_VERSION}, not ${input}.`,
});

/** The keys that every scenario may have. */
export const scenarioShape = {
  version: version.optional(),
  description: optional(z.string()),
  mission: optional(z.string()),
  tree: optional(z.string()),
  seed: optional(z.int()),
  timeLimit: optional(duration.refine((ms) => ms > 0, 'It must be above 0.')),
  date: optional(date),
  blackboard: optional(values),
  leaves: optional(leaves),
  events: optional(z.array(event)),
  faults: optional(z.array(fault).max(MOST_ENTRIES)),
  verify: optional(possibilities),
  expect: optional(z.union([z.array(expectation).max(MOST_ENTRIES), expectation.transform((one) => [one])])),
};
