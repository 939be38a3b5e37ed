import { InputError, type SourcePosition } from '../../text/diagnostic.js';

export const MAX_PDDL_LENGTH = 16 * 2 ** 20;
const MAX_DEPTH = 200;

/** A word or a parenthesised list. A list has `items` and an empty `text`. */
export interface Form {
  /** In lower case. */
  readonly text: string;
  readonly spelling: string;
  readonly items: Form[] | undefined;
  readonly position: SourcePosition;
}

const WORD = /\??[^\s();?]*/y;
const SPACE = /\s/;
const LINE_END = /[\r\n]|$/g;
const SECTION = /^:(action|durative-action|derived|types|constants|predicates|functions|objects|init|goal|metric)$/;

export function checkText(text: string, file: string): void {
  if (typeof text !== 'string') throw new TypeError(`PDDL must be given as text. To read files, use readPddl.`);
  if (text.length <= MAX_PDDL_LENGTH) return;
  throw InputError.at({ file }, 'too-large', `The text is over the limit of ${MAX_PDDL_LENGTH / 2 ** 20} MiB.`);
}

/** Splits PDDL text into its top-level forms. `onUnclosed` may find a better fault in a form that lacks its ")". */
export function readForms(text: string, file: string, onUnclosed?: (form: Form) => void): Form[] {
  checkText(text, file);
  const top: Form[] = [];
  const open: Form[] = [];
  let items = top;
  let line = 1;
  let lineStart = 0;
  for (let i = 0; i < text.length; ) {
    const char = text[i];
    if (char === '\n' || (char === '\r' && text[i + 1] !== '\n')) {
      line++;
      lineStart = ++i;
    } else if (char <= ' ' || (char > '~' && SPACE.test(char))) {
      i++;
    } else if (char === ';') {
      LINE_END.lastIndex = i;
      i = LINE_END.exec(text)?.index ?? text.length;
    } else if (char === ')') {
      if (!open.pop()) fail({ file, line, column: i - lineStart + 1 }, 'This ")" closes nothing. Remove a ")".');
      items = open.at(-1)?.items ?? top;
      i++;
    } else if (char === '(') {
      const list = { text: '', spelling: '', items: [], position: { file, line, column: i++ - lineStart + 1 } };
      items.push(list);
      if (open.push(list) > MAX_DEPTH) {
        throw InputError.at(list.position, 'too-deep', `Parentheses are nested over the limit of ${MAX_DEPTH}.`);
      }
      items = list.items;
    } else {
      WORD.lastIndex = i;
      WORD.test(text);
      const spelling = text.slice(i, WORD.lastIndex);
      const position = { file, line, column: i - lineStart + 1 };
      const word = { text: spelling.toLowerCase(), spelling, items: undefined, position };
      if (char === ':' && items.length === 0 && SECTION.test(word.text)) checkSectionDepth(word, open);
      items.push(word);
      i = WORD.lastIndex;
    }
  }
  if (open.length > 0) onUnclosed?.(open[0]);
  if (open.length > 0) fail(open[open.length - 1].position, 'This "(" is never closed. Add a ")".');
  return top;
}

/** A section belongs directly in `define`, so one that is not shows where a parenthesis went astray. */
function checkSectionDepth({ text, position }: Form, open: readonly Form[]): void {
  if (open.length > 2) {
    fail(open[open.length - 2].position, `This "(" is not closed before ${text} on line ${position.line}. Add a ")".`);
  }
  if (open.length === 1) fail(position, `${text} stands outside (define ...). Remove a ")" before it.`);
}

function fail(position: SourcePosition, message: string): never {
  throw InputError.at(position, 'syntax', message);
}

/** The first word of a list, or nothing. */
export function headOf(form: Form): string {
  return form.items?.[0]?.text ?? '';
}

export function unexpected(form: Form, wanted: string): never {
  const found = form.items ? `(${headOf(form)}${form.items.length > 1 ? ' ...' : ''})` : form.spelling;
  return fail(form.position, `Expected ${wanted}, but found "${found.slice(0, 60)}".`);
}

export function listOf(form: Form, wanted: string): Form[] {
  return form.items ?? unexpected(form, wanted);
}

/** What follows the head of a list, which must be exactly `count` forms. */
export function operandsOf(form: Form, count: number): Form[] {
  const operands = listOf(form, 'a list').slice(1);
  if (operands.length === count) return operands;
  const advice =
    operands.length > count ? 'Check the parentheses, or join parts with (and ...).' : 'Add what is missing.';
  return fail(form.position, `"${headOf(form)}" takes ${count}, but has ${operands.length} here. ${advice}`);
}

const NAME = /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.-]*$/u;
const PLAIN_NAME = /^\w[\w.-]*$/;

export function isName(text: string): boolean {
  return PLAIN_NAME.test(text) || NAME.test(text);
}

export function nameOf(form: Form, wanted: string): string {
  return isName(form.text) ? form.text : unexpected(form, `${wanted} (letters, digits, "-" and "_")`);
}
