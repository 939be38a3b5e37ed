import { type Diagnostic, InputError, type Place, warningAt } from '../../text/diagnostic.js';
import { hasEnoughProblems, throwProblems } from '../../text/problems.js';
import { didYouMean } from '../../text/suggest.js';
import { checkText, type Form, headOf, listOf, nameOf, operandsOf, readForms, unexpected } from './syntax.js';
import { isTerminalCommands, problemOfCommands } from './terminal-commands.js';

/** How to read PDDL files. */
export interface ReadPddlOptions {
  /** Told of each thing that the reader forgives. */
  readonly onWarning?: (warning: Diagnostic) => void;
}

/** How to read the text of a domain, a problem or a plan. */
export interface ParsePddlOptions extends ReadPddlOptions {
  /** The name that messages give the text. */
  readonly file?: string;
}

/** One pass over a file: it goes on after an error, so that all are reported at once. */
export class Reading {
  private readonly errors: Diagnostic[] = [];
  private readonly warnings: Diagnostic[] = [];

  constructor(private readonly options: ParsePddlOptions = {}) {}

  warn(position: Place, code: string, message: string): void {
    if (hasEnoughProblems(this.warnings)) return;
    const warning = warningAt(position, code, message);
    this.warnings.push(warning);
    if (!hasEnoughProblems(this.warnings)) this.options.onWarning?.(warning);
  }

  /** Reads each item, leaving out those that have errors. */
  each<Item, Result>(items: readonly Item[], read: (item: Item) => Result): Result[] {
    const results: Result[] = [];
    for (const item of items) {
      if (hasEnoughProblems(this.errors)) break;
      try {
        results.push(read(item));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.errors.push(...error.diagnostics);
      }
    }
    return results;
  }

  /** Throws the errors so far, if there are any. */
  finish(): void {
    throwProblems(this.errors);
  }
}

const BEYOND_PDDL_2_2 = new Set([
  ':constraints',
  ':process',
  ':event',
  ':axiom',
  ':timeless',
  ':task',
  ':method',
  ':htn',
]);

/** A `(define (KIND name) ...)` with its sections, which may come in any order. */
export class Definition {
  readonly name: string;
  readonly form: Form;
  private readonly parts: Form[];

  constructor(text: string, file: string, kind: 'domain' | 'problem', known: readonly string[]) {
    const checkKeywords = ({ items = [] }: Form) => {
      for (const part of items) if (headOf(part).startsWith(':')) checkSection(part, known);
    };
    checkText(text, file);
    const forms =
      kind === 'problem' && isTerminalCommands(text)
        ? [problemOfCommands(text, file)]
        : readForms(text, file, checkKeywords).filter((form) => headOf(form) !== 'in-package');
    const wanted = `(define (${kind} NAME) ...)`;
    if (forms.length === 0) throw InputError.at({ file }, 'empty-file', `There is no PDDL here. Expected ${wanted}.`);
    for (const form of forms) if (headOf(form) !== 'define') unexpected(form, form === forms[0] ? wanted : 'the end');
    const [form, second] = forms.filter(({ items }) => items?.[1] && headOf(items[1]) === kind);
    if (second) unexpected(second, `one ${kind} in a file`);
    if (!form) {
      const message = `This is not a ${kind}: expected ${wanted}. The domain is given first, then the problem.`;
      throw InputError.at(forms[0].position, `not-a-${kind}`, message);
    }
    const [, title, ...parts] = listOf(form, wanted);
    this.form = form;
    this.name = nameOf(operandsOf(title, 1)[0], `the ${kind}'s name`);
    this.parts = parts;
    for (const part of parts) checkSection(part, known);
  }

  sections(...keywords: string[]): Form[] {
    return this.parts.filter((part) => keywords.includes(headOf(part)));
  }

  /** The contents of each section with this keyword. */
  contents(keyword: string): Form[][] {
    return this.sections(keyword).map((section) => listOf(section, keyword).slice(1));
  }

  /** The section with this keyword, which may not be repeated. */
  only(keyword: string): Form | undefined {
    const [section, second] = this.sections(keyword);
    if (second) throw InputError.at(second.position, 'duplicate', `${keyword} is given twice. Keep one.`);
    return section;
  }
}

function checkSection(section: Form, known: readonly string[]): void {
  const keyword = headOf(section);
  if (known.includes(keyword)) return;
  if (BEYOND_PDDL_2_2.has(keyword)) throw unsupported(section, keyword);
  if (!keyword) unexpected(section, `a section such as (${known[0]} ...)`);
  const advice = didYouMean(keyword, known, `Use one of ${known.join(', ')}, or check the parentheses.`);
  throw InputError.at(section.position, 'unknown-section', `There is no section "${keyword}".${advice}`);
}

export function unsupported(form: Form, what: string): InputError {
  return InputError.at(form.position, 'unsupported', `${what} is not part of PDDL 2.2. Express it another way.`);
}
