// Small random tasks over propositions, and a reference search that shares nothing with the planner.
import fc from 'fast-check';

const BASIC = ['a', 'b', 'c', 'd', 'e', 'f'];
const literalOf = (names) =>
  fc.tuple(fc.constantFrom(...names), fc.nat(3)).map(([name, sign]) => (sign ? [name] : ['not', [name]]));
const change = fc
  .tuple(fc.constantFrom(...BASIC), fc.boolean())
  .map(([name, adds]) => (adds ? [name] : ['not', [name]]));
const changes = fc.array(change, { minLength: 1, maxLength: 3 });
const joined = (word, part, minLength, maxLength) =>
  fc.array(part, { minLength, maxLength }).map((parts) => [word, ...parts]);

export function randomTasks(adl: boolean) {
  const literal = literalOf(adl ? [...BASIC, 'p', 'q', 'r'] : BASIC);
  const part = adl
    ? fc.oneof(
        literal,
        literal,
        joined('or', literal, 1, 3),
        joined('and', literal, 1, 2).map((f) => ['not', f]),
      )
    : literal;
  const recursive = joined('or', joined('and', fc.oneof(literalOf(BASIC), fc.constantFrom(['p'], ['q'])), 1, 2), 1, 2);
  return fc.record({
    actions: fc.array(
      fc.record({
        precondition: joined('and', part, 0, 2),
        effects: changes,
        conditional: fc.array(fc.tuple(part, changes), { maxLength: adl ? 2 : 0 }),
        cost: fc.constantFrom(0, 0.5, 1, 1, 2, 7, 3000),
      }),
      { minLength: 3, maxLength: 10, size: 'max' },
    ),
    rules: adl
      ? fc.record({ p: recursive, q: recursive, r: joined('or', literalOf([...BASIC, 'p', 'q']), 1, 2) })
      : fc.constant({}),
    initial: fc.subarray(BASIC),
    goal: joined('and', part, 2, 4),
  });
}

const text = (form) => (Array.isArray(form) ? `(${form.map(text).join(' ')})` : form);

export function pddlOf({ actions, rules, initial, goal }) {
  const effectsOf = ({ effects, conditional, cost }) => [
    ...effects,
    ...conditional.map(([when, then]) => ['when', when, ['and', ...then]]),
    ['increase', ['total-cost'], cost],
  ];
  return {
    domain: `(define (domain random) (:predicates ${[...BASIC, ...Object.keys(rules)].map((name) => `(${name})`).join(' ')})
      (:functions (total-cost))
      ${Object.entries(rules)
        .map(([name, body]) => `(:derived (${name}) ${text(body)})`)
        .join('\n')}
      ${actions.map((action, i) => `(:action act${i} :precondition ${text(action.precondition)} :effect ${text(['and', ...effectsOf(action)])})`).join('\n')})`,
    problem: `(define (problem random) (:init ${initial.map((name) => `(${name})`).join(' ')}) (:goal ${text(goal)}) (:metric minimize (total-cost)))`,
  };
}

function holds([head, ...parts], facts) {
  if (head === 'and') return parts.every((part) => holds(part, facts));
  if (head === 'or') return parts.some((part) => holds(part, facts));
  return head === 'not' ? !holds(parts[0], facts) : facts.has(head);
}

/** The cost of a cheapest plan, by breadth-first search that revisits a state when it finds a cheaper way there. */
export function cheapestCost({ actions, rules, initial, goal }) {
  const costs = new Map([[initial.join(''), 0]]);
  const queue = [initial.join('')];
  let cheapest = Infinity;
  for (const state of queue) {
    const facts = new Set(state);
    for (const name of ['p', 'q', 'p', 'q', 'r']) if (rules[name] && holds(rules[name], facts)) facts.add(name);
    if (holds(goal, facts)) cheapest = Math.min(cheapest, costs.get(state));
    for (const { precondition, effects, conditional, cost } of actions) {
      if (!holds(precondition, facts)) continue;
      const all = [...effects, ...conditional.flatMap(([when, then]) => (holds(when, facts) ? then : []))].map(text);
      const next = BASIC.filter(
        (name) => all.includes(`(${name})`) || (facts.has(name) && !all.includes(`(not (${name}))`)),
      ).join('');
      if (costs.get(state) + cost >= (costs.get(next) ?? Infinity)) continue;
      costs.set(next, costs.get(state) + cost);
      queue.push(next);
    }
  }
  return cheapest;
}
