import { InputError } from '../../text/diagnostic.js';
import type { DerivedRule } from './model.js';
import { walkCondition } from './walk.js';

const MAX_LAYERS = 200;

/** A layer for each derived predicate, above those whose negation it depends on. Throws if there is no such order. */
export function stratify(rules: readonly DerivedRule[]): Map<string, number> {
  const layers = new Map(rules.map(({ name }) => [name, 0]));
  const users = new Map(rules.map(({ name }) => [name, [] as { rule: DerivedRule; rise: number }[]]));
  for (const rule of rules) {
    walkCondition(rule.body, (part, positive) => {
      if (part.kind === 'fact') users.get(part.name)?.push({ rule, rise: positive ? 0 : 1 });
    });
  }
  const raised = new Set(layers.keys());
  for (const name of raised) {
    raised.delete(name);
    for (const { rule, rise } of users.get(name) ?? []) {
      const layer = (layers.get(name) ?? 0) + rise;
      if (layer <= (layers.get(rule.name) ?? 0)) continue;
      if (layer > layers.size) {
        const message = `"${rule.name}" depends on a derived predicate's own negation, which has no meaning. Break the cycle.`;
        throw InputError.at(rule.position ?? { file: 'domain' }, 'not-stratified', message);
      }
      if (layer > MAX_LAYERS) {
        const message = `"${rule.name}" rests on over ${MAX_LAYERS} negations of derived predicates, or on a cycle of them. Use fewer.`;
        throw InputError.at(rule.position ?? { file: 'domain' }, 'too-deep', message);
      }
      layers.set(rule.name, layer);
      raised.add(rule.name);
    }
  }
  return layers;
}
