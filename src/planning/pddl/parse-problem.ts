import { InputError } from '../../text/diagnostic.js';
import { parseNumber } from '../../text/number.js';
import { didYouMean } from '../../text/suggest.js';
import { checkModel } from '../arguments.js';
import { formatAtom } from './format-formula.js';
import type { Atom, Domain, FluentValue, Metric, Problem, TimedFact } from './model.js';
import { readCondition, readExpression } from './read-formula.js';
import { Definition, type ParsePddlOptions, Reading } from './reading.js';
import { type Form, headOf, listOf, operandsOf, unexpected } from './syntax.js';
import { unsetFunctions } from './unset-functions.js';
import { type Scope, Vocabulary } from './vocabulary.js';
import { changesOf, conditionsOfDomain, fluentsIn, walkCondition } from './walk.js';

const SECTIONS = [':domain', ':requirements', ':objects', ':init', ':goal', ':metric', ':length'];
const NO_VARIABLES: Scope = new Map();

/**
 * Reads a PDDL 2.2 problem, or the commands of PlanSys2's terminal that make one, and checks it against its domain.
 * Throws an `InputError` with every mistake.
 */
export function parseProblem(text: string, domain: Domain, options: ParsePddlOptions = {}): Problem {
  checkModel(domain, 'domain');
  const definition = new Definition(text, options.file ?? 'problem.pddl', 'problem', SECTIONS);
  const { name, form } = definition;
  const reading = new Reading(options);
  const vocabulary = new Vocabulary(reading, domain, 'closed');
  const [[claimed] = []] = definition.contents(':domain');
  if (claimed && claimed.text !== domain.name) {
    reading.warn(
      claimed.position,
      'other-domain',
      `The problem is for "${claimed.text}", but the domain is "${domain.name}".`,
    );
  }
  reading.each(definition.contents(':objects'), (forms) => vocabulary.declareObjects(forms));
  reading.finish();

  reading.each(atomsOf(domain), ({ args, position = form.position }) => {
    const missing = args.find((arg) => !arg.startsWith('?') && !vocabulary.objects.has(arg));
    if (missing === undefined) return;
    const advice = didYouMean(missing, vocabulary.objects.keys(), 'Add it to :constants or :objects.');
    throw InputError.at(
      position,
      'unknown-object',
      `Neither the domain nor the problem declares "${missing}".${advice}`,
    );
  });
  const initial = new InitialState(vocabulary);
  const entries = definition.contents(':init').flat();
  reading.each(
    entries.flatMap((entry) => (headOf(entry) === 'and' ? listOf(entry, 'facts').slice(1) : entry)),
    (entry) => initial.read(entry),
  );
  const [goal] = reading.each([definition.only(':goal')], (section) => {
    if (!section) throw InputError.at(form.position, 'no-goal', 'The problem has no goal. Add (:goal ...).');
    return readCondition(operandsOf(section, 1)[0], { vocabulary, scope: NO_VARIABLES });
  });
  const [metric] = reading.each([definition.only(':metric')], (section) => section && readMetric(section, vocabulary));
  reading.finish();

  if (vocabulary.functions.get('total-cost')?.parameters.length === 0 && !initial.fluents.has('(total-cost)')) {
    reading.warn(form.position, 'no-initial-cost', '(total-cost) has no value in :init, so it starts at 0.');
    initial.fluents.set('(total-cost)', { name: 'total-cost', args: [], value: 0 });
  }
  const constants = new Set(domain.constants);
  const problem: Problem = {
    kind: 'problem',
    name,
    domain: domain.name,
    objects: [...vocabulary.objects.values()].filter((object) => !constants.has(object)),
    facts: [...initial.facts.values()],
    fluents: [...initial.fluents.values()],
    timedFacts: initial.timedFacts,
    goal,
    ...(metric && { metric }),
    position: form.position,
  };
  for (const unset of unsetFunctions(domain, problem)) {
    const usage = formatAtom({
      name: unset,
      args: vocabulary.functions.get(unset)?.parameters.map(({ name }) => name) ?? [],
    });
    const message = `"${unset}" has no value, so nothing that needs it can happen. Add (= ${usage} NUMBER) to :init.`;
    reading.warn(definition.sections(':init')[0]?.position ?? form.position, 'no-value', message);
  }
  return problem;
}

/** The terms that a domain's formulas use, with their places. */
function atomsOf(domain: Domain): Pick<Atom, 'args' | 'position'>[] {
  const atoms: Pick<Atom, 'args' | 'position'>[] = domain.actions.flatMap((action) => [
    ...changesOf(action).flatMap((change) => ('value' in change ? [change, ...fluentsIn(change.value)] : change)),
    ...(action.kind === 'durative' ? action.duration.flatMap(({ value }) => fluentsIn(value)) : []),
  ]);
  for (const condition of conditionsOfDomain(domain)) {
    walkCondition(condition, (part) => {
      if (part.kind === 'fact') atoms.push(part);
      else if (part.kind === 'equal') atoms.push({ args: [part.left, part.right], position: domain.position });
      else if (part.kind === 'compare') atoms.push(...fluentsIn(part.left), ...fluentsIn(part.right));
    });
  }
  return atoms;
}

class InitialState {
  readonly facts = new Map<string, Atom>();
  readonly fluents = new Map<string, FluentValue>();
  readonly timedFacts: TimedFact[] = [];
  private readonly denied = new Set<string>();

  constructor(private readonly vocabulary: Vocabulary) {}

  read(form: Form): void {
    const head = headOf(form);
    if (head === '=') this.readFluent(form);
    else if (head === 'at' && form.items?.[2]?.items) {
      const [when, literal] = operandsOf(form, 2);
      const time = parseNumber(when.text) ?? -1;
      if (time < 0) unexpected(when, 'a time of 0 or more');
      const change = headOf(literal) === '=' ? this.readValue(literal) : this.readLiteral(literal);
      this.timedFacts.push({ ...change, time, holds: headOf(literal) !== 'not' });
    } else {
      const fact = this.readLiteral(form);
      const key = formatAtom(fact);
      if (head === 'not') this.denied.add(key);
      else this.facts.set(key, fact);
      if (this.denied.has(key) && this.facts.has(key)) {
        throw InputError.at(form.position, 'contradiction', `${key} is given as both true and false. Remove one.`);
      }
    }
  }

  private readLiteral(form: Form): Atom {
    const fact = this.vocabulary.atom(
      headOf(form) === 'not' ? operandsOf(form, 1)[0] : form,
      'predicate',
      NO_VARIABLES,
    );
    if (!this.vocabulary.derived.has(fact.name)) return fact;
    throw InputError.at(form.position, 'derived-changed', `"${fact.name}" is derived. State what it is derived from.`);
  }

  private readValue(form: Form): FluentValue {
    const [subject, number] = operandsOf(form, 2);
    const fluent = this.vocabulary.atom(subject, 'function', NO_VARIABLES);
    return { ...fluent, value: parseNumber(number.text) ?? unexpected(number, 'a number such as 1.5') };
  }

  private readFluent(form: Form): void {
    const fluent = this.readValue(form);
    const { value } = fluent;
    const key = formatAtom(fluent);
    const earlier = this.fluents.get(key)?.value ?? value;
    if (earlier !== value)
      throw InputError.at(form.position, 'contradiction', `${key} is already ${earlier}. Keep one value.`);
    this.fluents.set(key, fluent);
  }
}

function readMetric(form: Form, vocabulary: Vocabulary): Metric {
  const [word, body] = operandsOf(form, 2);
  const direction = word.text.replace('ise', 'ize');
  if (direction !== 'minimize' && direction !== 'maximize') unexpected(word, 'minimize or maximize');
  return { direction, expression: readExpression(body, { vocabulary, scope: NO_VARIABLES, specials: ['total-time'] }) };
}
