import { formatAtom } from '../pddl/format-formula.js';
import type { Condition, DerivedRule, Expression, Term } from '../pddl/model.js';
import type { Binding } from '../pddl/substitute.js';
import { fluentsIn, walkCondition } from '../pddl/walk.js';
import { atomOf } from './ground-step.js';

const ANY = '?';

/** Finds which of the facts and fluents that a plan changes a formula can depend on. */
export class Reads {
  private readonly byName = new Map<string, Map<string, readonly string[]>>();

  constructor(
    private readonly rules: readonly DerivedRule[],
    changed: Iterable<string>,
  ) {
    for (const text of changed) {
      const { name, args } = atomOf(text);
      this.byName.set(name, (this.byName.get(name) ?? new Map()).set(text, args));
    }
  }

  /** A variable that is not bound matches every object, and a derived fact stands for all that its rules mention. */
  of(conditions: readonly Condition[], expressions: readonly Expression[], binding: Binding): string[] {
    const patterns = new Map<string, { name: string; args: string[] }>();
    const note = ({ name, args }: { name: string; args: readonly Term[] }, known: Binding) => {
      const pattern = { name, args: args.map((term) => known.get(term) ?? (term.startsWith('?') ? ANY : term)) };
      patterns.set(formatAtom(pattern), pattern);
    };
    const noteAll = (condition: Condition, known: Binding) =>
      walkCondition(condition, (part) => {
        if (part.kind === 'fact') note(part, known);
        if (part.kind === 'compare')
          for (const fluent of [part.left, part.right].flatMap(fluentsIn)) note(fluent, known);
      });
    for (const condition of conditions) noteAll(condition, binding);
    for (const fluent of expressions.flatMap(fluentsIn)) note(fluent, binding);

    const found: string[] = [];
    for (const [text, { name, args }] of patterns) {
      for (const { parameters, body } of this.rules.filter((rule) => rule.name === name)) {
        noteAll(body, new Map(parameters.map((parameter, i) => [parameter.name, args[i]])));
      }
      const changed = this.byName.get(name);
      if (changed?.has(text)) found.push(text);
      if (!args.includes(ANY)) continue;
      for (const [other, objects] of changed ?? [])
        if (args.every((arg, i) => arg === ANY || arg === objects[i])) found.push(other);
    }
    return found;
  }
}
