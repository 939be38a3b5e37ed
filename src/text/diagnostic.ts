import { showValue } from './show-value.js';

/** A place in a file. Lines and columns count from 1. */
export interface SourcePosition {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** One problem in what a user gave us. The message states the cause and what to do. */
export interface Diagnostic {
  readonly file: string;
  /** Absent when the problem is with the file as a whole. */
  readonly line?: number;
  readonly column?: number;
  readonly severity: 'error' | 'warning';
  /** A stable kebab-case name for the kind of problem, such as `unknown-port`. */
  readonly code: string;
  readonly message: string;
}

/** Where a problem is: a position, or a file as a whole. */
export type Place = Pick<Diagnostic, 'file' | 'line' | 'column'>;

/** An error at a place in a file. */
export function errorAt({ file, line, column }: Place, code: string, message: string): Diagnostic {
  return { file, line, column, severity: 'error', code, message };
}

/** A warning at a place in a file. */
export function warningAt({ file, line, column }: Place, code: string, message: string): Diagnostic {
  return { file, line, column, severity: 'warning', code, message };
}

/** Such as `patrol.xml:14:7`. */
export function formatPlace({ file, line, column }: Place): string {
  return [file, line, column].filter((part) => part !== undefined).join(':');
}

/** One line, such as `patrol.xml:14:7 error unknown-port: NavigateToPose has no port "gaol". Did you mean "goal"?` */
export function formatDiagnostic(diagnostic: Diagnostic): string {
  return `${formatPlace(diagnostic)} ${diagnostic.severity} ${diagnostic.code}: ${diagnostic.message}`;
}

const MOST_IN_A_MESSAGE = 50;
const LONGEST_LINE = 2000;

/** Keeps both ends, since the place comes first and the advice last. */
function shorten(line: string): string {
  return line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE / 2)} … ${line.slice(-LONGEST_LINE / 4)}` : line;
}

function summarize(diagnostics: readonly Diagnostic[]): string {
  const lines = diagnostics.slice(0, MOST_IN_A_MESSAGE).map(formatDiagnostic).map(shorten);
  const rest = diagnostics.length - lines.length;
  if (rest > 0) lines.push(`… and at least ${rest} more. Mend these first.`);
  return lines.join('\n');
}

/**
 * Input that cannot be used. Every reader in the package throws this, with the problems that it found. One that has
 * stopped looking ends them with the code `more-problems`.
 * The message lists the first 50, and cuts the middle out of a very long one.
 */
export class InputError extends Error {
  override readonly name = 'InputError';

  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(summarize(diagnostics));
  }

  /** An error with a single problem. */
  static at(place: Pick<Diagnostic, 'file' | 'line' | 'column'>, code: string, message: string): InputError {
    return new InputError([errorAt(place, code, message)]);
  }
}

/** The text of anything that was thrown. Drivers often reject with a plain object. */
export function messageOf(thrown: unknown): string {
  if (typeof thrown !== 'object' || thrown === null) return String(thrown);
  const { message } = thrown as { message?: unknown };
  if (typeof message === 'string' && message !== '') return message;
  return thrown instanceof Error ? thrown.name : showValue(thrown, 200);
}
