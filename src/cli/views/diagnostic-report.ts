import { existsSync, statSync } from 'node:fs';
import { readMissionText } from '../../platform/read-mission.js';
import { counted } from '../../text/counted.js';
import { type Diagnostic, formatDiagnostic, formatPlace, InputError } from '../../text/diagnostic.js';
import { ExitStatus } from '../exit-status.js';
import { hasColour, printable, printJson } from '../terminal.js';

/** How much of a long line is shown, and how much of that lies before the place. */
const EXCERPT = { width: 110, before: 50 };
/** The name of a tag, or an attribute with its value. */
const SUBJECT = /^(?:<\/?[^\s/>]*|[^\s=]+\s*=\s*(?:"[^"]*"?|'[^']*'?))/;

/** How many other places of a repeated finding are named. */
const MOST_REPEATS = 3;

/** The first of each finding, with the later ones that say the same. */
function withRepeats(diagnostics: readonly Diagnostic[]): Diagnostic[][] {
  const groups = new Map<string, Diagnostic[]>();
  for (const diagnostic of diagnostics) {
    const key = `${diagnostic.severity} ${diagnostic.code} ${diagnostic.message}`;
    if (!groups.get(key)?.push(diagnostic)) groups.set(key, [diagnostic]);
  }
  return [...groups.values()];
}

function repeatsLine(repeats: readonly Diagnostic[]): string {
  const places = repeats.slice(0, MOST_REPEATS).map(formatPlace).join(', ');
  const more = repeats.length > MOST_REPEATS ? ` and ${repeats.length - MOST_REPEATS} more (--json lists all)` : '';
  return printable(`      The same at ${places}${more}.`);
}

/** Formats diagnostics for people, each with its line of the source, and said once. They must come file by file. */
function* withExcerpts(diagnostics: readonly Diagnostic[]): Generator<string> {
  let source = { file: '', lines: [] as string[] };
  for (const [diagnostic, ...repeats] of withRepeats(diagnostics)) {
    const { file, line, column = 1, severity } = diagnostic;
    const paint = (text: string) => (hasColour() ? `\x1b[${severity === 'error' ? 31 : 33}m${text}\x1b[0m` : text);
    yield printable(formatDiagnostic(diagnostic)).replace(` ${severity} `, ` ${paint(severity)} `);
    if (repeats.length > 0) yield repeatsLine(repeats);
    if (line === undefined) continue;
    if (source.file !== file) source = { file, lines: linesOf(file) };
    const text = source.lines[line - 1];
    if (text === undefined) continue;

    const start = column > EXCERPT.width - 30 ? column - 1 - EXCERPT.before : 0;
    const shown = printable(text.slice(start, start + EXCERPT.width));
    const at = column - 1 - start;
    const gutter = String(line).padStart(5);
    yield `${gutter} | ${start > 0 ? '…' : ''}${shown}${text.length > start + EXCERPT.width ? '…' : ''}`;
    const marker = '^'.repeat(SUBJECT.exec(shown.slice(at))?.[0].length ?? 1);
    yield `${' '.repeat(gutter.length)} | ${' '.repeat(at + Math.sign(start))}${paint(marker)}`;
  }
}

/** A pipe cannot be read a second time. */
function linesOf(file: string): string[] {
  try {
    return existsSync(file) && statSync(file).isFile() ? readMissionText(file).split('\n') : [];
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** A workflow command that GitHub Actions shows on the line, in a pull request. */
export function githubAnnotation({ file, line, column, severity, code, message }: Diagnostic): string {
  const properties = Object.entries({ file, line, col: column, title: code })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${String(value).replace(/[%\r\n:,]/g, encodeURIComponent)}`);
  return `::${severity} ${properties.join(',')}::${message.replace(/[%\r\n]/g, encodeURIComponent)}`;
}

/** The flags of a command that checks files. */
export interface ReportFlags {
  readonly strict?: boolean;
  readonly json?: boolean;
  readonly github?: boolean;
}

/** Tools want every field, so a problem with a whole file is put at its start. */
function withPlace({ file, line = 1, column = 1, severity, code, message }: Diagnostic): Diagnostic {
  return { file, line, column, severity, code, message };
}

/** Prints what a check has found, and sets the exit status by it. */
export function reportCheck(diagnostics: readonly Diagnostic[], subject: string, flags: ReportFlags): void {
  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  if ((flags.strict ? diagnostics.length : errors) > 0) process.exitCode = ExitStatus.negative;
  if (flags.json) {
    printJson({ diagnostics: diagnostics.map(withPlace) });
    return;
  }
  const lines = flags.github ? diagnostics.map(githubAnnotation) : [...withExcerpts(diagnostics)];
  const warnings = diagnostics.length - errors;
  const tally =
    diagnostics.length === 0 ? 'no problems' : `${counted(errors, 'error')}, ${counted(warnings, 'warning')}`;
  console.log('%s', [...lines, printable(`Checked ${subject}: ${tally}.`)].join('\n'));
}
