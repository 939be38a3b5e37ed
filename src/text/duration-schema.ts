import { z } from 'zod';
import { LONGEST_SECONDS, parseDuration } from './duration.js';

/** A duration in a file, as seconds. */
export const durationSchema = z.union([z.number(), z.string()]).transform((value, context) => {
  const seconds = parseDuration(String(value));
  if (seconds !== undefined && seconds <= LONGEST_SECONDS) return seconds;
  const message =
    seconds === undefined
      ? `"${value}" is not a duration. Write seconds, from 0 up, or give units: 90, 1.5 min, 1h 30m.`
      : `${value} is longer than a year. Durations are in seconds.`;
  context.issues.push({ code: 'custom', input: value, message });
  return z.NEVER;
});
