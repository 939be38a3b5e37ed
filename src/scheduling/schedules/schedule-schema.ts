import { z } from 'zod';
import { messageOf } from '../../text/diagnostic.js';
import { durationSchema } from '../../text/duration-schema.js';
import { formatTimeOfDay, notATimeOfDay, parseTimeOfDay } from '../time-of-day.js';
import { notAZone, TimeZone } from '../time-zone.js';
import { cronOf } from './occurrences.js';

const MOST_MISSIONS = 1000;

export const nameSchema = z.string().trim().min(1).max(200);

/** A time of day in a file, in its one spelling. */
const timeOfDaySchema = z.string().transform((text, context) => {
  const ms = parseTimeOfDay(text);
  if (ms !== undefined) return formatTimeOfDay(ms);
  context.issues.push({ code: 'custom', input: text, message: notATimeOfDay(text) });
  return z.NEVER;
});

/** A check whose function gives the message, or nothing if all is well. */
const faultless = <T>(faultOf: (value: T) => string | false | undefined) =>
  z.superRefine<T>((value, context) => {
    const message = faultOf(value);
    if (message) context.addIssue({ code: 'custom', message });
  });

function cronFault(pattern: string): string | undefined {
  try {
    return cronOf(pattern).nextRun(new Date(0)) ? undefined : `"${pattern}" matches no date.`;
  } catch (error) {
    const cause = messageOf(error).replace(/^CronPattern: /, '');
    return `"${pattern}" is not a cron pattern (${cause}). Write minute, hour, day, month and weekday: "30 7 * * MON-FRI".`;
  }
}

const zoneRules = {
  zone: nameSchema.check(faultless((zone) => !TimeZone.find(zone) && notAZone(zone))).default('UTC'),
  gap: z.enum(['run', 'skip']).default('run'),
  fold: z.enum(['first', 'second']).default('first'),
};

const loop = z
  .strictObject({
    mode: z.literal('loop'),
    at: timeOfDaySchema,
    runs: z.int().min(1),
    interval: durationSchema,
    ...zoneRules,
  })
  .check(
    faultless(({ runs, interval }) => {
      if (runs > 1 && interval < 1) return 'The interval must be at least 1 s.';
      return (runs - 1) * interval >= 86_400 && `${runs} runs at that interval do not fit in a day. Use fewer.`;
    }),
  );

const TOPIC = /^(~\/|\/)?[a-z_]\w*(\/[a-z_]\w*)*$/i;
const when = z.discriminatedUnion('mode', [
  z.strictObject({ mode: z.literal('daily'), at: timeOfDaySchema, ...zoneRules }),
  loop,
  z.strictObject({ mode: z.literal('cron'), cron: nameSchema.check(faultless(cronFault)), ...zoneRules }),
  z.strictObject({ mode: z.literal('transient'), delay: durationSchema }),
  z.strictObject({ mode: z.literal('event'), event: nameSchema }),
  z.strictObject({
    mode: z.literal('topic'),
    topic: nameSchema.regex(TOPIC, 'This is not the name of a topic. Write it like /door/opened.'),
    type: nameSchema.regex(/^\w+\/(msg\/)?\w+$/, 'This is not a message type. Write it like std_msgs/msg/Empty.'),
  }),
]);

export const settingsSchema = z.strictObject({
  name: nameSchema,
  missions: z.array(nameSchema).max(MOST_MISSIONS).default([]),
  when,
  enabled: z.boolean().default(true),
  executor: z.string().max(200).default(''),
  robot: z
    .string()
    .trim()
    .max(200)
    .transform((name) => name || undefined)
    .optional(),
  inputs: z.record(z.string(), z.json()).optional(),
  minBattery: z.number().min(0).max(1, 'A battery level is from 0 to 1. Write 0.3 for 30%.').default(0),
  timeout: durationSchema.default(0),
  overlap: z.enum(['queue', 'skip', 'replace']).default('queue'),
  missed: z.enum(['skip', 'run']).default('skip'),
  grace: durationSchema.default(60),
  onFailure: z.enum(['stop', 'continue']).default('stop'),
});
