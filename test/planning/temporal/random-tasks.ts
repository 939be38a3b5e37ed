// Small random temporal problems, as PDDL text, and random plans for them.
import { seededRandom } from '../../../src/tree/seeded-random.js';

export function randomTask(seed: number) {
  const random = seededRandom(seed);
  const below = (limit: number) => Math.floor(random() * limit);
  const pick = <T>(...options: T[]) => options[below(options.length)];
  const some = (most: number, make: () => string) => Array.from({ length: below(most + 1) }, make).join(' ');
  const [numeric, continuous, timed, adl] = [0.5, 0.4, 0.4, 0.3].map((chance) => random() < chance);

  const fact = () => `(p${below(5)})`;
  const fluent = () => pick('(x)', '(x)', '(y)');
  const literal = () => (random() < 0.7 ? fact() : `(not ${fact()})`);
  const comparison = () => `(${pick('>=', '<=')} ${fluent()} ${below(7)})`;
  const atom = () => (numeric && random() < 0.35 ? comparison() : literal());
  const condition = () => (adl && random() < 0.3 ? `(or ${atom()} ${atom()})` : atom());
  const update = () =>
    `(${pick('increase', 'decrease', 'increase', 'assign')} ${fluent()} ${pick('1', '2', '3', '?duration')})`;

  const actions = Array.from({ length: 3 + below(2) }, (_, index) => {
    const least = 1 + below(4);
    const most = random() < 0.3 ? least + 1 + below(3) : least;
    const duration = most === least ? `(= ?duration ${least})` : `(and (>= ?duration ${least}) (<= ?duration ${most}))`;
    const effects = [
      some(3, () => `(at ${pick('start', 'end', 'end')} ${literal()})`),
      `(at ${pick('start', 'end')} ${fact()})`,
    ];
    if (numeric && random() < 0.5) effects.push(`(at ${pick('start', 'end')} ${update()})`);
    if (numeric && continuous && random() < 0.5)
      effects.push(`(${pick('increase', 'decrease')} ${fluent()} (* #t ${pick(0.5, 1, 2)}))`);
    if (adl && random() < 0.3) effects.push(`(when (at ${pick('start', 'end')} ${literal()}) (at end ${literal()}))`);
    const conditions = some(
      3,
      () => `(${pick('at start', 'at start', 'over all', 'over all', 'at end')} ${condition()})`,
    );
    const text = `(:durative-action a${index} :parameters () :duration ${duration}
      :condition (and ${conditions}) :effect (and ${effects.join(' ')}))`;
    return { name: `a${index}`, least, most, text };
  });

  const facts = [0, 1, 2, 3, 4].map((index) => `(p${index})`);
  const initial = facts.filter(() => random() < 0.4);
  const timedLiterals = timed
    ? [3, 6, 9].slice(below(3)).map((time) => `(at ${time} ${pick(fact(), `(not ${fact()})`)})`)
    : [];
  const wanted = facts.filter((each) => !initial.includes(each) && random() < 0.6);
  const requirements =
    ':adl :fluents :durative-actions :duration-inequalities :continuous-effects :timed-initial-literals';
  return {
    domain: `(define (domain d) (:requirements ${requirements}) (:predicates ${facts.join(' ')}) (:functions (x) (y))
      ${actions.map(({ text }) => text).join('\n')})`,
    problem: `(define (problem p) (:domain d)
      (:init ${initial.join(' ')} (= (x) ${below(6)}) (= (y) ${below(6)}) ${timedLiterals.join(' ')})
      (:goal (and ${wanted.join(' ')} ${condition()})))`,
    /** Up to four steps. No action overlaps itself, and no two steps start or end together. */
    randomPlan() {
      const free = actions.map(() => 0);
      const steps = Array.from({ length: 1 + below(4) }, (_, index) => {
        const which = below(actions.length);
        const { name, least, most } = actions[which];
        const time = Math.ceil(free[which]) + below(7) + (1 + 2 * index + 8 * below(4)) / 40;
        const duration = least + below(most - least + 1);
        free[which] = time + duration;
        return { action: name, args: [], time: Number(time.toFixed(3)), duration };
      });
      return steps.sort((a, b) => a.time - b.time);
    },
  };
}
