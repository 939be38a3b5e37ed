import type { Condition } from '../pddl/model.js';
import { walkCondition } from '../pddl/walk.js';
import type { Query } from './join.js';
import type { Frame } from './universe.js';

/** Beyond this many alternatives, a conjunction's further disjunctions are taken as true. */
const MAX_ALTERNATIVES = 32;
/** Beyond this many facts and tests, so is the rest of it: the work of ordering their joins grows with their cube. */
const MAX_CONJUNCTS = 128;

export const TRIVIAL: Query = { variables: [], patterns: [], filters: [] };

export function conjoin(a: Query, b: Partial<Query>): Query {
  return {
    variables: [...a.variables, ...(b.variables ?? [])],
    patterns: [...a.patterns, ...(b.patterns ?? [])],
    filters: [...a.filters, ...(b.filters ?? [])],
  };
}

/**
 * Queries of which one has a solution wherever the condition (or, if not `positive`, its negation) can ever hold.
 * Numbers, universal quantifiers and negations of changing facts are taken as true.
 */
export function relax(condition: Condition, frame: Frame, positive = true, most = MAX_ALTERNATIVES): Query[] {
  const { values, universe } = frame;
  switch (condition.kind) {
    case 'fact': {
      const relation = universe.relation(condition.name);
      const slots = frame.slotsOf(condition.args);
      if (positive) return [{ ...TRIVIAL, patterns: [{ relation, slots }] }];
      if (!relation.isStatic) return [TRIVIAL];
      return [{ ...TRIVIAL, filters: [{ slots, passes: () => relation.find(values, slots) < 0 }] }];
    }
    case 'equal': {
      const slots = frame.slotsOf([condition.left, condition.right]);
      return [{ ...TRIVIAL, filters: [{ slots, passes: () => (values[slots[0]] === values[slots[1]]) === positive }] }];
    }
    case 'compare':
      return [TRIVIAL];
    case 'not':
      return relax(condition.operand, frame, !positive, most);
    case 'exists':
    case 'forall': {
      if ((condition.kind === 'forall') === positive) return [TRIVIAL];
      const inner = frame.with(condition.variables);
      const variables = inner.slotsOf(condition.variables);
      return relax(condition.body, inner, positive, most).map((query) =>
        query === TRIVIAL ? query : conjoin(query, { variables }),
      );
    }
    default: {
      const parts = condition.operands.map((operand) => relax(operand, frame, positive, most));
      if ((condition.kind === 'and') === positive) return multiply(parts, most);
      const alternatives = parts.flat();
      return alternatives.includes(TRIVIAL) || alternatives.length > most ? [TRIVIAL] : alternatives;
    }
  }
}

/** Whether the condition is small enough that its queries are sure to test all of its conjuncts. */
export function keepsEveryConjunct(condition: Condition): boolean {
  let parts = 0;
  walkCondition(condition, () => parts++);
  return parts <= MAX_CONJUNCTS;
}

const isFull = ({ patterns, filters }: Query) => patterns.length + filters.length >= MAX_CONJUNCTS;

function multiply(parts: readonly Query[][], most: number): Query[] {
  let product = [TRIVIAL];
  for (const part of parts) {
    if (part[0] === TRIVIAL || product.length * part.length > most) continue;
    if (part.length > 0 && product.some(isFull)) continue;
    product = product.flatMap((a) => part.map((b) => conjoin(a, b)));
  }
  return product;
}
