import { InvalidArgumentError } from 'commander';
import { counted } from '../text/counted.js';
import type { Diagnostic } from '../text/diagnostic.js';
import { parseDuration } from '../text/duration.js';
import { withExcerpts } from './diagnostic-report.js';
import { ExitStatus } from './exit-status.js';
import { isLive, printable, printJson } from './terminal.js';

/** Prints what a check has found, and sets the exit status by it. */
export function reportCheck(diagnostics: readonly Diagnostic[], summary: string, json = false): void {
  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  if (errors > 0) process.exitCode = ExitStatus.negative;
  if (json) {
    printJson({ diagnostics });
    return;
  }
  for (const line of withExcerpts(diagnostics, isLive() && process.stdout.isTTY)) console.log('%s', line);
  console.log('%s', printable(`${summary}: ${errors === 0 ? 'no errors' : counted(errors, 'error')}.`));
}

export function durationFlag(text: string): number {
  const seconds = parseDuration(text);
  if (seconds === undefined) throw new InvalidArgumentError('Give seconds, or a time with units such as 90s or 1h30m.');
  return seconds;
}

export function wholeNumberFlag(least: number): (text: string) => number {
  return (text) => {
    if (/^\d{1,15}$/.test(text.trim()) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least}.`);
  };
}
