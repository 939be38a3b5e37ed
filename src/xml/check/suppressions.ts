import type { Diagnostic } from '../../text/diagnostic.js';

const MARK = 'missiontree-ignore';
/** Any comment, so that the tags within one are passed over, or the start tag of an element. */
const MARKUP = /<!--([\s\S]*?)(?:-->|$)|<[^\s!?/<>](?:[^<>"']|"[^"<]*"|'[^'<]*')*>/g;
const DIRECTIVE = /^\s*missiontree-ignore(-file)?\s+([a-z][a-z\d-]*(?:\s*,\s*[a-z][a-z\d-]*)*)/;

interface Suppression {
  readonly codes: readonly string[];
  /** Offsets into the text. */
  readonly from: number;
  readonly to: number;
}

function suppressionsIn(text: string): Suppression[] {
  const found: Suppression[] = [];
  let waiting: string[] = [];
  for (const { 0: whole, 1: comment, index } of text.matchAll(MARKUP)) {
    const [, isForFile, list] = DIRECTIVE.exec(comment ?? '') ?? [];
    const codes = list?.split(/\s*,\s*/) ?? [];
    if (isForFile) found.push({ codes, from: 0, to: Infinity });
    else if (comment !== undefined) waiting.push(...codes);
    else if (waiting.length > 0) {
      found.push({ codes: waiting, from: index, to: index + whole.length });
      waiting = [];
    }
  }
  return found;
}

/**
 * Leaves out the warnings that a comment suppresses: `<!-- missiontree-ignore CODE, CODE -->` those of the next element,
 * and `<!-- missiontree-ignore-file CODE -->` those of its whole file. An error stays, since the mission would not run.
 */
export function withoutSuppressed(
  diagnostics: readonly Diagnostic[],
  textOf: (file: string) => string | undefined,
): Diagnostic[] {
  const files = new Map<string, { lineStarts: number[]; suppressions: Suppression[] } | undefined>();
  return diagnostics.filter(({ file, line = 1, column = 1, severity, code }) => {
    if (severity === 'error') return true;
    if (!files.has(file)) {
      const text = textOf(file);
      const lineStarts = text?.includes(MARK) && [
        0,
        ...Array.from(text.matchAll(/\r\n?|\n/g), (it) => it.index + it[0].length),
      ];
      files.set(file, text && lineStarts ? { lineStarts, suppressions: suppressionsIn(text) } : undefined);
    }
    const { lineStarts = [], suppressions = [] } = files.get(file) ?? {};
    const offset = lineStarts[line - 1] + column - 1;
    return !suppressions.some(({ codes, from, to }) => codes.includes(code) && offset >= from && offset < to);
  });
}
