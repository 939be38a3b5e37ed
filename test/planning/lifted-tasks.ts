// Small random tasks with types, parameters and quantifiers, and a reference search that uses only the validator's parts.
import { atomOf, GroundStep } from '../../src/planning/execution/ground-step.js';
import { NO_SCOPE, World } from '../../src/planning/validation/world.js';
import { seededRandom } from '../../src/tree/seeded-random.js';

/** Nothing is of the type `void`. */
const TYPES = [
  'box',
  'lid',
  'item',
  'item',
  'object',
  'object',
  'object',
  'object',
  '(either lid room)',
  'room',
  'void',
];
const STORED = { flag: 0, mark: 1, seen: 1, link: 2, fixed: 2 };
const OBJECTS = ['home', 'b1', 'l1'];

export function liftedTask(seed: number, { numeric = false, durative = false } = {}) {
  const random = seededRandom(seed);
  const below = (limit: number) => Math.floor(random() * limit);
  const pick = (...options) => options[below(options.length)];
  const some = (least: number, most: number, make) =>
    Array.from({ length: least + below(most - least + 1) }, make).join(' ');
  const term = (scope: string[]) => pick(...scope, ...scope, 'home');
  const atom = (name: string, arity: number, scope: string[]) => `(${name} ${some(arity, arity, () => term(scope))})`;
  const stored = (scope: string[], names = Object.keys(STORED)) => {
    const name = pick(...names);
    return atom(name, STORED[name], scope);
  };
  /** Its variable may hide an outer one. */
  const quantified = (word: string, scope: string[], body) => {
    const variable = pick('?x', '?y', '?z');
    return `(${word} (${variable} - ${pick(...TYPES)}) ${body([...scope, variable, variable])})`;
  };
  const fluent = (scope: string[]) => pick('(level)', `(load ${term(scope)})`);
  const amount = (scope: string[]) => pick('1', '2', '0', '(- 1)', `(price ${term(scope)})`, `(* 2 ${fluent(scope)})`);

  function condition(scope: string[], depth: number, derived = ['near', 'far']): string {
    const inner = (within = scope) => condition(within, depth - 1, derived);
    const kind = below(depth > 0 ? 14 : 7);
    if (kind < 2) return stored(scope);
    if (kind === 2) return `(not ${stored(scope)})`;
    if (kind === 3) return `(not (= ${term(scope)} ${term(scope)}))`;
    if (kind === 4) return derived.length > 0 ? atom(pick(...derived), 1, scope) : `(= ${term(scope)} ${term(scope)})`;
    if (kind < 7)
      return numeric ? `(${pick('<', '<=', '=', '>=', '>')} ${fluent(scope)} ${amount(scope)})` : stored(scope);
    if (kind < 10) return `(${pick('and', 'or', 'or')} ${some(0, 3, () => inner())})`;
    if (kind === 10) return `(not ${inner()})`;
    return kind === 11 ? `(imply ${inner()} ${inner()})` : quantified(pick('exists', 'forall'), scope, inner);
  }

  function effect(scope: string[], depth: number): string {
    const inner = (within = scope) => `(and ${some(1, 2, () => effect(within, depth - 1))})`;
    const kind = below(depth > 0 ? 7 : 4);
    const fact = stored(scope, ['flag', 'mark', 'seen', 'link']);
    if (kind === 3 && numeric) return `(${pick('increase', 'decrease')} ${fluent(scope)} ${amount(scope)})`;
    if (kind < 4) return kind === 0 ? `(not ${fact})` : fact;
    return kind === 4 ? quantified('forall', scope, inner) : `(when ${condition(scope, 1)} ${inner()})`;
  }

  const actions = Array.from({ length: 4 + below(3) }, (_, index) => {
    const scope = ['?x', '?y'].slice(0, pick(0, 1, 2, 2));
    const head = `act${index} :parameters (${scope.map((name) => `${name} - ${pick(...TYPES)}`).join(' ')})`;
    const price = () => pick('0', '1', '2.5', `(price ${term(scope)})`);
    const cost = `(increase (total-cost) ${price()})`;
    if (!durative) {
      return `(:action ${head} :precondition (and ${some(0, 2, () => condition(scope, 2))})
        :effect (and ${some(1, 3, () => effect(scope, 2))} ${cost}))`;
    }
    return `(:durative-action ${head} :duration (= ?duration ${pick('1', '2.5', `(+ 1 ${price()})`)})
      :condition (and ${some(0, 2, () => `(${pick('at start', 'over all', 'at end')} ${condition(scope, 2)})`)})
      :effect (and ${some(1, 3, () => `(at ${pick('start', 'end')} ${effect(scope, 2)})`)} (at end ${cost})))`;
  });
  const value = (name: string) => (random() < 0.95 ? `(= (${name}) ${below(3)})` : '');
  const values = OBJECTS.flatMap((object) => [`price ${object}`, `load ${object}`]).map(value);
  const anyCase = (text: string) => text.replace(/[a-z]+/g, (word) => (random() < 0.2 ? word.toUpperCase() : word));
  return [
    `(define (domain lifted) (:types box lid - item room void) (:constants home - room) ; a comment (
      (:predicates (flag) (mark ?a) (seen ?a) (link ?a ?b) (fixed ?a ?b) (near ?a) (far ?a))
      (:functions (total-cost) (level) (load ?a) (price ?a))
      (:derived (near ?x) ${condition(['?x'], 1, [])})
      (:derived (near ?x - ${pick(...TYPES)}) (exists (?y) (and (near ?y) (link ?y ?x))))
      (:derived (far ?x - ${pick(...TYPES)}) ${condition(['?x'], 2, ['near'])})
      ${actions.join('\n')})`,
    `(define (problem lifted) (:domain lifted) (:objects b1 - box l1 - lid)
      (:init ${some(0, 6, () => stored(OBJECTS))} ${values.join(' ')} ${value('level')})
      (:goal (and ${some(2, 2, () => stored(OBJECTS, ['flag', 'mark', 'seen']))} ${some(0, 1, () => condition(OBJECTS, 2))}))
      (:metric minimize (total-cost)))`,
  ].map(anyCase) as [string, string];
}

/** The least cost of a plan of instant actions: Infinity if there is none, and undefined past so many states. */
export function leastCost({ domain, problem }, maxStates = 200): number | undefined {
  const first = new World(domain, problem);
  const steps = domain.actions.flatMap(({ name, parameters }) =>
    parameters
      .reduce((all, { types }) => all.flatMap((args) => [...first.objectsOf(types)].map((one) => [...args, one])), [[]])
      .map((args) => new GroundStep(domain, { action: name, args })),
  );
  const textOf = ({ name, args }) => `(${[name, ...args].join(' ')})`;
  const open = [{ facts: problem.facts.map(textOf), fluents: Object.fromEntries(first.fluents) }];
  const closed = new Set<string>();
  while (open.length > 0 && closed.size < maxStates) {
    const { facts, fluents } = open.sort((a, b) => b.fluents['(total-cost)'] - a.fluents['(total-cost)']).pop();
    const key = JSON.stringify([facts.toSorted(), { ...fluents, '(total-cost)': 0 }]);
    if (closed.has(key)) continue;
    closed.add(key);
    const world = new World(domain, { ...problem, facts: facts.map(atomOf) });
    for (const [text, value] of Object.entries(fluents)) world.setFluent(text, value);
    if (world.holds(problem.goal, NO_SCOPE)) return fluents['(total-cost)'];
    for (const step of steps.filter(({ condition, scope }) => world.holds(condition.start, scope))) {
      try {
        const outcome = step.outcome(world, step.liveEffects(world), 'end');
        const kept = facts.filter((fact) => !outcome.remove.includes(fact));
        open.push({ facts: [...new Set([...kept, ...outcome.add])], fluents: { ...fluents, ...outcome.fluents } });
      } catch (error) {
        if (error.code !== 'undefined-fluent') throw error;
      }
    }
  }
  return open.length > 0 ? undefined : Infinity;
}
