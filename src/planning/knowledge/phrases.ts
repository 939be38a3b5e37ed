import { InputError } from '../../text/diagnostic.js';
import { didYouMean } from '../../text/suggest.js';
import { type Atom, allOf, type Condition, type Domain, type TypedName } from '../pddl/model.js';
import { readCondition, scopeOf } from '../pddl/read-formula.js';
import { Reading } from '../pddl/reading.js';
import { bindAtom, bindCondition } from '../pddl/substitute.js';
import { type Form, isName, readForms } from '../pddl/syntax.js';
import { Vocabulary } from '../pddl/vocabulary.js';

/** The object that a variable stands for, if it stands for one. It is asked without its `?`. */
export type VariableLookup = (name: string) => unknown;

const placeOf = (text: string) => ({ file: text.length > 60 ? `"${text.slice(0, 60)}…"` : `"${text}"` });

/** The objects of a `Knowledge` as PDDL declares them. An object with several types has them apart by spaces. */
export function typedNames(objects: Readonly<Record<string, string>>): TypedName[] {
  return Object.entries(objects).map(([spelling, types]) => {
    const name = spelling.toLowerCase();
    return { name, types: types.toLowerCase().trim().split(/\s+/), ...(name !== spelling && { spelling }) };
  });
}

/** Reads facts, fluents and conditions that stand alone, and checks them against a domain. Throws `InputError`. */
export class Phrases {
  private readonly vocabulary: Vocabulary;

  /** Without `objects`, any name is taken for one. */
  constructor(domain: Domain, objects?: readonly TypedName[]) {
    const reading = new Reading({
      onWarning(warning) {
        if (warning.code === 'wrong-type') throw new InputError([{ ...warning, severity: 'error' }]);
      },
    });
    const constants = [...domain.constants, ...(objects ?? [])];
    this.vocabulary = new Vocabulary(reading, { ...domain, constants }, objects ? 'closed' : 'open');
    for (const { name, types } of objects ?? []) {
      const { types: known } = this.vocabulary;
      const unknown = types.find((type) => !known.has(type));
      if (!isName(name))
        throw InputError.at(placeOf(name), 'syntax', 'Name an object with letters, digits, "-" and "_".');
      if (unknown === undefined) continue;
      throw InputError.at(
        placeOf(name),
        'unknown-type',
        `There is no type "${unknown}".${didYouMean(unknown, known.names())}`,
      );
    }
  }

  /** One or more facts that can be set. */
  facts(text: string, lookUp?: VariableLookup): Atom[] {
    const facts = this.atoms(text, 'predicate', lookUp);
    const derived = facts.find(({ name }) => this.vocabulary.derived.has(name));
    if (!derived) return facts;
    throw InputError.at(
      placeOf(text),
      'derived-changed',
      `"${derived.name}" is derived. Change what it is derived from.`,
    );
  }

  fluent(text: string, lookUp?: VariableLookup): Atom {
    const [fluent, another] = this.atoms(text, 'function', lookUp);
    if (another) throw InputError.at(placeOf(text), 'syntax', 'Give one fluent, such as (battery r1).');
    return fluent;
  }

  /** Several conditions in a row must all hold. */
  condition(text: string, lookUp?: VariableLookup): Condition {
    const { forms, scope, binding } = this.open(text, lookUp);
    return bindCondition(
      allOf(forms.map((form) => readCondition(form, { vocabulary: this.vocabulary, scope }))),
      binding,
    );
  }

  private atoms(text: string, kind: 'predicate' | 'function', lookUp?: VariableLookup): Atom[] {
    const { forms, scope, binding } = this.open(text, lookUp);
    return forms.map((form) => {
      const { name, args } = this.vocabulary.atom(form, kind, scope);
      return bindAtom({ name, args }, binding);
    });
  }

  /** Parses the text, and binds its variables. A value is only ever taken as a name, never as PDDL. */
  private open(text: string, lookUp?: VariableLookup) {
    const { file } = placeOf(text);
    const forms = readForms(text.includes('(') ? text : `(${text})`, file);
    if (!forms[0]?.items?.length) throw InputError.at({ file }, 'syntax', 'Expected PDDL such as (at r1 dock).');
    const binding = new Map<string, string>();
    const visit = (form: Form, quantified: readonly string[]): void => {
      const { items, text: word, spelling, position } = form;
      const declared = /^(forall|exists)$/.test(items?.[0]?.text ?? '') ? (items?.[1]?.items ?? []) : [];
      for (const item of items ?? [])
        visit(item, declared.length > 0 ? [...quantified, ...declared.map(({ text }) => text)] : quantified);
      const value = word.startsWith('?') && !quantified.includes(word) ? lookUp?.(spelling.slice(1)) : undefined;
      if (value === undefined) return;
      const name = String(value);
      binding.set(
        word,
        this.vocabulary.term({ text: name.toLowerCase(), spelling: name, items: undefined, position }, new Map()),
      );
    };
    if (lookUp) for (const form of forms) visit(form, []);
    const typeOf = (object: string) => this.vocabulary.objects.get(object)?.types ?? ['object'];
    return { forms, binding, scope: scopeOf([...binding].map(([name, object]) => ({ name, types: typeOf(object) }))) };
  }
}
