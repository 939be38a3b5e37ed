import { InputError } from '../../text/diagnostic.js';
import { didYouMean } from '../../text/suggest.js';
import type { Atom, Domain, Signature, Term, TypedName } from './model.js';
import { TypeHierarchy } from './object-types.js';
import { type Reading, unsupported } from './reading.js';
import { type Form, headOf, isName, listOf, nameOf, unexpected } from './syntax.js';

/** Grounding and validation recurse once for each variable in scope. */
const MAX_VARIABLES = 200;

/** The variables that a formula may use, by the name they are written with. */
export type Scope = ReadonlyMap<string, TypedName>;

/** Reads `a b - t c`. A name with no type is an `object`. */
export function readTypedList(forms: readonly Form[], of: 'variable' | 'name'): TypedName[] {
  const typed: TypedName[] = [];
  let waiting: Form[] = [];
  const settle = (types: string[]) => {
    for (const { text, spelling, position } of waiting) {
      typed.push(
        of === 'name' && spelling !== text
          ? { name: text, types, spelling, position }
          : { name: text, types, position },
      );
    }
    waiting = [];
  };
  for (let i = 0; i < forms.length; i++) {
    const form = forms[i];
    if (form.text === '-') settle(readType(forms[++i] ?? unexpected(form, 'a type after "-"')));
    else if (form.text.startsWith('-')) settle(readType({ ...form, text: form.text.slice(1) }));
    else {
      if (of === 'name') nameOf(form, 'a name');
      else if (form.text[0] !== '?' || !isName(form.text.slice(1))) unexpected(form, 'a variable such as ?x');
      waiting.push(form);
    }
  }
  settle(['object']);
  return typed;
}

function readType(form: Form): string[] {
  const names = headOf(form) === 'either' ? listOf(form, 'types').slice(1) : [];
  return (names.length > 0 ? names : [form]).map((name) => nameOf(name, 'a type'));
}

/** Words of other dialects, which stand where a predicate or a function would. A domain may still declare them. */
const BEYOND_PDDL_2_2 = {
  predicate: /^(preference|oneof|probabilistic|unknown|always|sometime|within)$/,
  function: /^(is-violated|abs|min|max|sqrt|exp|log|sin|cos)$/,
};

const byName = <T extends { name: string }>(items: readonly T[]) => new Map(items.map((item) => [item.name, item]));

/** The names that a file has declared, against which each use is checked. */
export class Vocabulary {
  readonly types: TypeHierarchy;
  readonly objects: Map<string, TypedName>;
  readonly predicates: Map<string, Signature>;
  readonly functions: Map<string, Signature>;
  readonly derived: Set<string>;

  /** In a domain, objects are `open`: one that it does not declare may come from the problem. */
  constructor(
    readonly reading: Reading,
    known: Pick<Domain, 'types'> & Partial<Domain>,
    private readonly objectsAre: 'open' | 'closed',
  ) {
    this.types = new TypeHierarchy(known.types);
    this.objects = byName(known.constants ?? []);
    this.predicates = byName(known.predicates ?? []);
    this.functions = byName(known.functions ?? []);
    this.derived = new Set(known.derived?.map(({ name }) => name));
  }

  /** Reads a typed list whose types must be declared. */
  typedList(forms: readonly Form[], of: 'variable' | 'name'): TypedName[] {
    const list = readTypedList(forms, of);
    for (const { types, position = forms[0].position } of list) {
      const unknown = types.find((type) => !this.types.has(type));
      if (unknown === undefined) continue;
      const advice = didYouMean(unknown, this.types.names(), 'Declare it in :types.');
      throw InputError.at(position, 'unknown-type', `There is no type "${unknown}".${advice}`);
    }
    return list;
  }

  /** Reads the parameters of an action or a rule, which must differ, or the variables that a quantifier adds. */
  parameters(forms: readonly Form[], inScope = 0): TypedName[] {
    const parameters = this.typedList(forms, 'variable');
    const seen = new Set<string>();
    for (const { name, position = forms[0].position } of parameters) {
      if (inScope + seen.size >= MAX_VARIABLES) {
        throw InputError.at(position, 'too-large', `More than ${MAX_VARIABLES} variables are in scope. Use fewer.`);
      }
      if (seen.has(name)) throw InputError.at(position, 'duplicate', `${name} is declared twice. Rename one.`);
      seen.add(name);
    }
    return parameters;
  }

  declareObjects(forms: readonly Form[]): void {
    for (const object of this.typedList(forms, 'name')) {
      const earlier = this.objects.get(object.name);
      if (earlier)
        this.reading.warn(object.position ?? forms[0].position, 'duplicate', `"${object.name}" is declared twice.`);
      const added = object.types.filter((type) => !earlier?.types.includes(type));
      if (added.length === 0) continue;
      this.objects.set(object.name, earlier ? { ...earlier, types: [...earlier.types, ...added] } : object);
    }
  }

  term(form: Form, scope: Scope): Term {
    const { text, position } = form;
    const known = scope.get(text) ?? this.objects.get(text);
    if (known) return known.name;
    if (text.startsWith('?')) {
      const advice = didYouMean(text, scope.keys(), 'Declare it as a parameter, or with forall or exists.');
      throw InputError.at(position, 'unknown-variable', `There is no variable ${text} here.${advice}`);
    }
    nameOf(form, 'an object or a variable');
    if (this.objectsAre === 'closed' || scope.has(`?${text}`)) {
      const advice = didYouMean(text, [...scope.keys(), ...this.objects.keys()], 'Declare it among the objects.');
      throw InputError.at(position, 'unknown-object', `There is no object "${text}".${advice}`);
    }
    this.reading.warn(
      position,
      'undeclared-constant',
      `"${text}" is not in :constants, so every problem must declare it.`,
    );
    return text;
  }

  /** Reads a predicate or a function with its arguments. A function that takes none may stand bare. */
  atom(form: Form, kind: 'predicate' | 'function', scope: Scope): Atom {
    const items = form.items ?? (kind === 'function' ? [form] : unexpected(form, 'a fact in parentheses'));
    const { name, parameters } = this.signature(items[0] ?? form, kind);
    const args = items.slice(1).map((item) => this.term(item, scope));
    if (args.length !== parameters.length) {
      const usage = [name, ...parameters.map((parameter) => parameter.name)].join(' ');
      const message = `"${name}" has ${args.length} arguments here, but is declared as (${usage}).`;
      throw InputError.at(form.position, 'wrong-arity', message);
    }
    for (let i = 0; i < args.length; i++) this.checkType(items[i + 1], scope, parameters[i].types, name);
    return { name, args, position: form.position };
  }

  private signature(form: Form, kind: 'predicate' | 'function'): Signature {
    const table = kind === 'predicate' ? this.predicates : this.functions;
    const known = table.get(form.text);
    if (known) return known;
    const name = nameOf(form, `a ${kind}`);
    if (kind === 'function' && name === 'total-cost') {
      this.reading.warn(form.position, 'undeclared-function', '(total-cost) is not declared in :functions.');
      table.set(name, { name, parameters: [] });
      return this.signature(form, kind);
    }
    if (BEYOND_PDDL_2_2[kind].test(name)) throw unsupported(form, `"${name}"`);
    const advice = didYouMean(name, table.keys(), `Declare it in :${kind}s.`);
    throw InputError.at(form.position, `unknown-${kind}`, `There is no ${kind} "${name}".${advice}`);
  }

  private checkType({ text, position }: Form, scope: Scope, wanted: readonly string[], user: string): void {
    const variable = scope.get(text);
    const given = (variable ?? this.objects.get(text))?.types;
    if (!given || this.types.fits(given, wanted) || (variable && this.types.fits(wanted, given))) return;
    const message = `"${text}" is of type ${given.join(', ')}, but "${user}" takes ${wanted.join(' or ')} there.`;
    this.reading.warn(position, 'wrong-type', message);
  }
}
