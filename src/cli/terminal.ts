import { toJson } from '../text/to-json.js';

const writeStdout = process.stdout.write.bind(process.stdout);

/** Whether standard error is a terminal that may be drawn on in colour. */
export function isLive(): boolean {
  return Boolean(process.stderr.isTTY) && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
}

/** Whether standard output is a terminal that takes colour. */
export function hasColour(): boolean {
  return Boolean(process.stdout.isTTY) && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
}

/** On a terminal, replaces the line that tells how far long work is. With no text, it erases that line. */
export function showProgress(text = ''): void {
  if (isLive()) process.stderr.write(`\r\x1b[K${text}`);
}

/** Text from a mission, without the control characters that a terminal would obey. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}

export function seconds(ms: number): string {
  return `${(ms / 1000).toFixed(2)} s`;
}

/** A date as 2030-01-31 14:05:00, in the computer's time zone. */
export function localTime(date: number): string {
  return new Date(date).toLocaleString('sv-SE');
}

/** Sends what users' nodes print to standard error, so that standard output holds the JSON alone. */
export function reserveStdout(): void {
  Object.assign(console, new console.Console(process.stderr));
  process.stdout.write = process.stderr.write.bind(process.stderr);
}

/** Writes a command's own output, also when standard output is reserved. */
export function printOutput(text: string): void {
  writeStdout(text);
}

export function printJson(value: unknown): void {
  printOutput(`${toJson(value)}\n`);
}

/** Ends the process once its output is out, even if a user's module or an action that never stopped keeps it busy. */
export function exitWhenFlushed(): void {
  writeStdout('', () => process.stderr.write('', () => setTimeout(() => process.exit()).unref()));
}
