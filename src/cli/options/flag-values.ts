// One parser for each kind of value that flags of several commands take.
import { existsSync, statSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { InvalidArgumentError } from 'commander';
import { LONGEST_SECONDS, parseDuration } from '../../text/duration.js';
import { parseNumber } from '../../text/number.js';

type Parser = (text: string) => number;

function fitting(
  parse: (text: string) => number | undefined,
  fits: (value: number) => boolean,
  advice: string,
): Parser {
  return (text) => {
    const value = parse(text);
    if (value === undefined || !fits(value)) throw new InvalidArgumentError(advice);
    return value;
  };
}

export const anyNumber = fitting(parseNumber, () => true, 'Give a number.');
export const numberFromZero = fitting(parseNumber, (value) => value >= 0, 'Give a number from 0 up, with no unit.');
export const positiveNumber = fitting(parseNumber, (value) => value > 0, 'Give a number above 0, with no unit.');

export function wholeNumber(least: number, most = Infinity): Parser {
  const fits = (value: number) => Number.isSafeInteger(value) && value >= least && value <= most;
  return fitting(parseNumber, fits, `Give a whole number from ${least} ${most < Infinity ? `to ${most}` : 'up'}.`);
}

/** A share from 0 to 1, written as `0.3` or `30%`. */
export const level = fitting(
  (text) => {
    const value = parseNumber(text.replace(/%\s*$/, ''));
    return value !== undefined && text.includes('%') ? value / 100 : value;
  },
  (value) => value >= 0 && value <= 1,
  'Give a level from 0 to 1, such as 0.3 or 30%.',
);

const DURATION = 'in seconds or with a unit, such as 90, 90s, 5m or 1h30m, up to a year.';

/** A duration from 0 up, in seconds, for settings that are kept in that unit. */
export const durationSeconds = fitting(parseDuration, (value) => value <= LONGEST_SECONDS, `Give a time ${DURATION}`);

const positiveSeconds = fitting(
  parseDuration,
  (value) => value >= 0.001 && value <= LONGEST_SECONDS,
  `Give a time above 0, ${DURATION}`,
);

/** A duration above 0, in milliseconds. */
export const durationMs: Parser = (text) => Math.round(positiveSeconds(text) * 1e6) / 1e3;

/** A moment: a time ago, or a date with or without a time, which is local unless it has an offset. */
function moment(daysAfterDate: number): Parser {
  const parse = (text: string): number | undefined => {
    const [, day, time] = /^\s*(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d\S*))?\s*$/.exec(text) ?? [];
    if (day === undefined)
      return /[a-z]/i.test(text) ? Date.now() - 1000 * (parseDuration(text) ?? Number.NaN) : undefined;
    // Date takes the 30th of February for a day in March.
    if (new Date(day).toJSON()?.slice(0, 10) !== day) return undefined;
    const date = new Date(`${day}T${time ?? '00:00'}`);
    return time === undefined ? date.setDate(date.getDate() + daysAfterDate) : date.getTime();
  };
  return fitting(
    parse,
    Number.isFinite,
    'Give a date, such as 2030-01-31 or "2030-01-31 14:05", or a time ago, such as 7d.',
  );
}

export const startOfPeriod = moment(0);
export const endOfPeriod = moment(1);

/** Collects the values of a flag that may be given several times. */
export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** A file to write. A path that cannot work is refused now, and not after a search or a run. */
export function outputPath(path: string): string {
  if (path === '' || (existsSync(path) && statSync(path).isDirectory())) {
    throw new InvalidArgumentError('This is a folder. Give the name of a file.');
  }
  if (!existsSync(dirname(path))) throw new InvalidArgumentError(`The folder "${dirname(path)}" does not exist.`);
  return path;
}

export function svgPath(path: string): string {
  if (!/^(\.svg)?$/i.test(extname(path)))
    throw new InvalidArgumentError('The picture is an SVG file. End its name with .svg.');
  return outputPath(path);
}
