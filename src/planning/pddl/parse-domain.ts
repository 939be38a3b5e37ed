import { InputError } from '../../text/diagnostic.js';
import type { DerivedRule, Domain, Signature, TypedName } from './model.js';
import { readAction } from './read-action.js';
import { readCondition, scopeOf } from './read-formula.js';
import { Definition, type ParsePddlOptions, Reading, unsupported } from './reading.js';
import { missingRequirements } from './requirements.js';
import { stratify } from './strata.js';
import { type Form, listOf, nameOf, operandsOf, unexpected } from './syntax.js';
import { readTypedList, Vocabulary } from './vocabulary.js';

const SECTIONS = [
  ':requirements',
  ':types',
  ':constants',
  ':predicates',
  ':functions',
  ':derived',
  ':action',
  ':durative-action',
];

/** Reads a PDDL 2.2 domain. Throws an `InputError` with every mistake that it finds. */
export function parseDomain(text: string, options: ParsePddlOptions = {}): Domain {
  const definition = new Definition(text, options.file ?? 'domain.pddl', 'domain', SECTIONS);
  const reading = new Reading(options);
  const requirements = definition.contents(':requirements').flat().map(readRequirement);
  const types = readTypes(
    definition.contents(':types').flatMap((forms) => readTypedList(forms, 'name')),
    reading,
  );
  const vocabulary = new Vocabulary(reading, { types }, 'open');
  reading.each(definition.contents(':constants'), (forms) => vocabulary.declareObjects(forms));
  reading.each(definition.contents(':predicates').flat(), (form) => declare(form, vocabulary.predicates, vocabulary));
  reading.each(withoutNumberTypes(definition.contents(':functions').flat()), (form) =>
    declare(form, vocabulary.functions, vocabulary),
  );
  const rules = definition.sections(':derived');
  reading.each(rules, (rule) => declareDerived(operandsOf(rule, 2)[0], vocabulary));
  reading.finish();

  const derived = reading.each(rules, (rule) => readRule(rule, vocabulary));
  const names = new Set<string>();
  const actions = reading.each(definition.sections(':action', ':durative-action'), (form) => {
    const action = readAction(form, vocabulary);
    if (names.has(action.name))
      throw InputError.at(form.position, 'duplicate', `Two actions are called "${action.name}". Rename one.`);
    names.add(action.name);
    return action;
  });
  reading.finish();
  stratify(derived);

  const { name, form } = definition;
  const domain: Domain = {
    kind: 'domain',
    name,
    requirements,
    types,
    constants: [...vocabulary.objects.values()],
    predicates: [...vocabulary.predicates.values()],
    functions: [...vocabulary.functions.values()],
    derived,
    actions,
    position: form.position,
  };
  const missing = missingRequirements(domain).map((requirement) => `:${requirement}`);
  if (missing.length > 0) {
    const message = `The domain uses ${missing.join(' ')} without saying so. Other planners may need that in :requirements.`;
    reading.warn(form.position, 'missing-requirement', message);
  }
  return domain;
}

function readRequirement(form: Form): string {
  return form.text ? form.text.replace(/^:/, '') : unexpected(form, 'a requirement such as :typing');
}

/** Each type once, with all its parents. */
export function readTypes(declarations: readonly TypedName[], reading: Reading): TypedName[] {
  const types = new Map<string, TypedName>();
  for (const { name, types: parents, position } of declarations) {
    const all = new Set([...(types.get(name)?.types ?? []), ...parents]);
    if (all.size > 1) all.delete('object');
    if (name !== 'object') types.set(name, { name, types: [...all], position });
  }
  for (const { types: parents, position } of types.values()) {
    for (const parent of parents) {
      if (parent === 'object' || types.has(parent)) continue;
      if (position)
        reading.warn(
          position,
          'undeclared-type',
          `The type "${parent}" is not declared, so it is taken as a kind of object.`,
        );
      types.set(parent, { name: parent, types: ['object'], position });
    }
  }
  return [...types.values()];
}

/** Drops the `- number` that may follow functions. */
function withoutNumberTypes(forms: readonly Form[]): Form[] {
  return forms.filter((form, i) => {
    const type = forms[i - 1]?.text === '-' ? form.text : form.text.match(/^-(.+)/)?.[1];
    if (type && !['number', 'float', 'int'].includes(type)) throw unsupported(form, 'A function that gives an object');
    return !type && form.text !== '-';
  });
}

function readSignature(form: Form, vocabulary: Vocabulary): Signature {
  const [title = form, ...rest] = listOf(form, 'a declaration such as (at ?robot ?place)');
  return { name: nameOf(title, 'a name'), parameters: vocabulary.typedList(rest, 'variable'), position: form.position };
}

function declare(form: Form, table: Map<string, Signature>, vocabulary: Vocabulary): void {
  const signature = readSignature(form, vocabulary);
  const earlier = table.get(signature.name);
  if (!earlier) table.set(signature.name, signature);
  else if (earlier.parameters.length === signature.parameters.length) {
    vocabulary.reading.warn(form.position, 'duplicate', `"${signature.name}" is declared twice.`);
  } else {
    const message = `"${signature.name}" is already declared with ${earlier.parameters.length} parameters. Rename one.`;
    throw InputError.at(form.position, 'duplicate', message);
  }
}

function declareDerived(head: Form, vocabulary: Vocabulary): void {
  const signature = readSignature(head, vocabulary);
  const declared = vocabulary.predicates.get(signature.name);
  if (!declared)
    vocabulary.reading.warn(head.position, 'undeclared-predicate', `"${signature.name}" is not in :predicates.`);
  if (declared?.parameters.length !== signature.parameters.length) declare(head, vocabulary.predicates, vocabulary);
  vocabulary.derived.add(signature.name);
}

function readRule(form: Form, vocabulary: Vocabulary): DerivedRule {
  const [head, body] = operandsOf(form, 2);
  const [title, ...rest] = listOf(head, 'a predicate');
  const parameters = vocabulary.parameters(rest);
  return {
    name: title.text,
    parameters,
    body: readCondition(body, { vocabulary, scope: scopeOf(parameters) }),
    position: form.position,
  };
}
