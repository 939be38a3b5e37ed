import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';

const SETTLE_MS = 50;

let lines: AsyncIterator<string> | undefined;
let reading: Promise<string | undefined> | undefined;

/**
 * The next line of standard input, or undefined at its end. Whoever uses the line calls `takeLine`. So a question that
 * was withdrawn leaves its read to the next one.
 */
export function peekLine(): Promise<string | undefined> {
  lines ??= createInterface({ input: process.stdin, terminal: false })[Symbol.asyncIterator]();
  reading ??= lines.next().then(({ value }) => value);
  return reading;
}

export function takeLine(): void {
  reading = undefined;
}

/** What a person typed before a question was shown is no answer to it. A pipe's lines are. */
export async function dropTypedLines(): Promise<void> {
  while (process.stdin.isTTY && (await Promise.race([peekLine(), setTimeout(SETTLE_MS)])) !== undefined) takeLine();
}
