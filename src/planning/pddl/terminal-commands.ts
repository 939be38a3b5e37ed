// A problem as the commands of PlanSys2's terminal.
import { InputError, type SourcePosition } from '../../text/diagnostic.js';
import { didYouMean } from '../../text/suggest.js';
import { type Form, headOf, listOf, nameOf, readForms, unexpected } from './syntax.js';

const VERBS = ['set', 'remove', 'get', 'check', 'help', 'run', 'quit'];
/** How many forms follow `set KIND`. */
const OPERANDS = new Map(Object.entries({ instance: 2, predicate: 1, function: 1, goal: 1 }));
const USAGE = 'set instance NAME TYPE, set predicate (…), set function (= (…) NUMBER) or set goal (and …)';

export function isTerminalCommands(text: string): boolean {
  return /^(?:>\s*)?(?:set|get)\s/i.test(/^[ \t\uFEFF]*([^\s#;].*)/m.exec(text)?.[1] ?? '');
}

/** The `(define (problem …) …)` that the commands leave behind. Each part keeps its place in the file. */
export function problemOfCommands(text: string, file: string): Form {
  const blanked = text.replace(/^[ \t\uFEFF]*(?:#.*|>)/gm, (mark) => ' '.repeat(mark.length));
  const problem = new StatedProblem();
  let run: Form | undefined;
  for (const [verb, ...rest] of byLine(readForms(blanked, file))) {
    if (!VERBS.includes(verb.text)) {
      const message = `"${verb.spelling || '('}" begins no command.${didYouMean(verb.text, VERBS, `Write ${USAGE}.`)}`;
      throw InputError.at(verb.position, 'unknown-command', message);
    }
    if (verb.text === 'quit') break;
    if (verb.text === 'run') run = verb;
    if (verb.text !== 'set' && verb.text !== 'remove') continue;
    if (run) {
      const message = `This changes what the "run" on line ${run.position.line} leaves. Give one problem in a file.`;
      throw InputError.at(verb.position, 'after-run', message);
    }
    problem.change(verb, rest);
  }
  return problem.toForm({ file, line: 1, column: 1 });
}

/** A word that begins a line begins a command. A list may go on over several lines. */
function byLine(forms: readonly Form[]): Form[][] {
  const commands: Form[][] = [];
  for (const form of forms) {
    const last = commands.at(-1);
    if (last && (form.position.line === last[0].position.line || (form.items && last.length === 2))) last.push(form);
    else commands.push([form]);
  }
  return commands;
}

const wordAt = (position: SourcePosition, text: string): Form => ({ text, spelling: text, items: undefined, position });
const listAt = (position: SourcePosition, items: Form[]): Form => ({ text: '', spelling: '', items, position });
const wordsOf = (form: Form): Form[] => form.items?.flatMap(wordsOf) ?? [form];
const keyOf = (words: readonly Form[]): string => words.map(({ text }) => text).join(' ');

class StatedProblem {
  private readonly objects = new Map<string, Form[]>();
  /** Facts and values, by their words. */
  private readonly initial = new Map<string, Form>();
  /** For each object, the keys of `initial` that name it. */
  private readonly mentions = new Map<string, Set<string>>();
  private goal: Form | undefined;

  change(verb: Form, [kind, ...operands]: readonly Form[]): void {
    const sets = verb.text === 'set';
    const wanted = sets ? OPERANDS.get(kind?.text) : Number(kind?.text !== 'goal');
    if (!OPERANDS.has(kind?.text) || operands.length !== wanted) {
      const advice = sets ? `Write ${USAGE}.` : 'Write remove goal, or name one instance, predicate or function.';
      throw InputError.at(verb.position, 'syntax', `This command cannot be read. ${advice}`);
    }
    const [subject, type] = operands;
    if (kind.text === 'goal') this.goal = subject;
    else if (kind.text !== 'instance') this.changeInitial(subject, kind.text === 'function', sets);
    else if (sets) this.objects.set(nameOf(subject, 'a name'), [subject, wordAt(type.position, '-'), type]);
    else {
      this.objects.delete(subject.text);
      for (const key of this.mentions.get(subject.text) ?? []) this.initial.delete(key);
      this.mentions.delete(subject.text);
    }
  }

  /** PlanSys2 takes a function's words however they are bracketed, as in `(= speed r2d2 3)`. */
  private changeInitial(form: Form, isFunction: boolean, sets: boolean): void {
    const { position } = form;
    const words = listOf(form, 'a list in parentheses').flatMap(wordsOf);
    const atom = words.filter(({ text }) => text !== '=');
    const value = isFunction && (sets || headOf(form) === '=') ? atom.pop() : undefined;
    if (isFunction ? atom.length === 0 : form.items?.some(({ items }) => items)) unexpected(form, USAGE);
    const key = keyOf(atom);
    if (!sets) return void this.initial.delete(key);
    this.initial.set(key, value ? listAt(position, [wordAt(position, '='), listAt(position, atom), value]) : form);
    for (const { text } of atom.slice(1)) this.mentions.set(text, (this.mentions.get(text) ?? new Set()).add(key));
  }

  toForm(position: SourcePosition): Form {
    if (!this.goal) throw InputError.at({ file: position.file }, 'no-goal', 'There is no goal. Add set goal (and …).');
    const section = (head: string, items: Form[]) => listAt(position, [wordAt(position, head), ...items]);
    return section('define', [
      section('problem', [wordAt(position, 'problem')]),
      section(':objects', [...this.objects.values()].flat()),
      section(':init', [...this.initial.values()]),
      section(':goal', [this.goal]),
    ]);
  }
}
