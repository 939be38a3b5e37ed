import { InputError } from '../../text/diagnostic.js';
import type { Atom, Domain, Signature, TypedName } from './model.js';
import { readTypes } from './parse-domain.js';
import { readAction } from './read-action.js';
import { Reading } from './reading.js';
import { requirementsUsed } from './requirements.js';
import { type Form, isName, readForms } from './syntax.js';
import { readTypedList, type Scope, Vocabulary } from './vocabulary.js';

/** An action in PDDL, in parts. It is durative if it has a `duration`. */
export interface ActionDeclaration {
  /** Such as `?r - robot ?from ?to - room`. */
  readonly parameters?: string;
  /** Seconds; an expression such as `(distance ?from ?to)`; or constraints on `?duration`. */
  readonly duration?: number | string;
  /** Several in a row must all hold. A durative action wraps each in `at start`, `over all` or `at end`. */
  readonly condition?: string;
  /** Several in a row all happen. A durative action wraps each in `at start` or `at end`. */
  readonly effect?: string;
  /** Which of its types are kinds of others, such as `room dock - place`. */
  readonly types?: string;
}

/** Takes every predicate and function as declared by its uses, with the narrowest types that fit them all. */
class LearningVocabulary extends Vocabulary {
  private readonly learned = new Set<Signature>();

  override atom(form: Form, kind: 'predicate' | 'function', scope: Scope): Atom {
    const table = kind === 'predicate' ? this.predicates : this.functions;
    const [{ text: name } = form, ...args] = form.items ?? [form];
    const known = table.get(name);
    if (isName(name) && (!known || (this.learned.has(known) && known.parameters.length === args.length))) {
      const parameters = args.map(({ text }, i) => {
        const types = [
          ...((scope.get(text) ?? this.objects.get(text))?.types ?? ['object']),
          ...(known?.parameters[i].types ?? []),
        ];
        return { name: `?x${i}`, types: [this.commonType(types)] };
      });
      const signature = { name, parameters, position: known?.position ?? form.position };
      table.set(name, signature);
      this.learned.add(signature);
    }
    return super.atom(form, kind, scope);
  }

  private commonType(types: readonly string[]): string {
    const fitsAll = (wide: string) => wide !== 'object' && types.every((type) => this.types.fits([type], [wide]));
    return [...this.types.lineage(types[0])].find(fitsAll) ?? 'object';
  }
}

function formOf(name: string, { parameters = '', duration, condition = '', effect = '' }: ActionDeclaration): Form {
  const position = { file: `actions.${name}`, line: 1, column: 1 };
  const word = (text: string): Form => ({ text: text.toLowerCase(), spelling: text, items: undefined, position });
  const list = (...items: Form[]): Form => ({ ...word(''), items, position });
  const read = (part: string, text: string) => readForms(text, `actions.${name}.${part}`);
  const variables = read('parameters', parameters);
  const time = read('duration', String(duration ?? ''));
  const constraints = /\?duration/i.test(String(duration))
    ? list(word('and'), ...time)
    : list(word('='), word('?duration'), ...time);
  return list(
    ...[duration === undefined ? ':action' : ':durative-action', name, ':parameters'].map(word),
    variables.length === 1 && variables[0].items ? variables[0] : list(...variables),
    ...(duration === undefined ? [word(':precondition')] : [word(':duration'), constraints, word(':condition')]),
    list(word('and'), ...read('condition', condition)),
    word(':effect'),
    list(word('and'), ...read('effect', effect)),
  );
}

/** The types of all variables that a form declares. */
function typesIn({ items = [] }: Form): string[] {
  if (items[0]?.text.startsWith('?')) return readTypedList(items, 'variable').flatMap(({ types }) => types);
  return items.flatMap(typesIn);
}

/** A domain of these actions, added to those of `base`. Its types, predicates, functions and requirements follow from them. */
export function declareDomain(declarations: Readonly<Record<string, ActionDeclaration>>, base?: Domain): Domain {
  const reading = new Reading();
  const entries = Object.entries(declarations);
  const forms = entries.map(([name, declaration]) => formOf(name, declaration));
  const hierarchy = entries.flatMap(([name, { types = '' }]) =>
    readTypedList(readForms(types, `actions.${name}.types`), 'name'),
  );
  const used = forms.flatMap(typesIn).map((name): TypedName => ({ name, types: ['object'] }));
  const types = readTypes([...(base?.types ?? []), ...hierarchy, ...used], reading);
  const vocabulary = new LearningVocabulary(reading, { ...base, types }, 'open');
  const actions = reading.each(forms, (form) => {
    const action = readAction(form, vocabulary);
    if (!base?.actions.some(({ name }) => name === action.name)) return action;
    throw InputError.at(
      form.position,
      'duplicate',
      `The domain has "${action.name}" already. Give only its body here.`,
    );
  });
  reading.finish();
  const domain: Domain = {
    kind: 'domain',
    ...{ name: 'declared', requirements: [], constants: [], derived: [], ...base },
    types,
    predicates: [...vocabulary.predicates.values()],
    functions: [...vocabulary.functions.values()],
    actions: [...(base?.actions ?? []), ...actions],
  };
  return { ...domain, requirements: [...new Set([...domain.requirements, ...requirementsUsed(domain)])] };
}
