import type { DerivedRule } from '../pddl/model.js';
import { stratify } from '../pddl/strata.js';
import { atomText } from './fact-index.js';

interface Question {
  readonly name: string;
  readonly args: readonly string[];
  holds: boolean;
  /** The questions whose answer took this one as false. */
  readonly askers: Set<Question>;
}

/** One least fixed point in the making. */
interface Inquiry {
  readonly questions: Map<string, Question>;
  readonly agenda: Question[];
  current: Question;
}

/**
 * Decides derived facts on demand, so that only the atoms which a plan depends on are ever looked at.
 * An atom is taken as false until a rule proves it; then the atoms that relied on that are asked again.
 */
export class DerivedFacts {
  readonly rules = new Map<string, DerivedRule[]>();
  readonly #settled = new Map<string, boolean>();
  readonly #inquiries: Inquiry[] = [];

  constructor(
    rules: readonly DerivedRule[],
    private readonly proves: (rule: DerivedRule, args: readonly string[]) => boolean,
  ) {
    // Rules that depend on their own negation are refused: an inquiry into them would never end.
    stratify(rules);
    for (const rule of rules) this.rules.set(rule.name, [...(this.rules.get(rule.name) ?? []), rule]);
  }

  /** To be called whenever the state changes. */
  forget(): void {
    if (this.#settled.size > 0) this.#settled.clear();
  }

  /** Under a negation the answer must be final; elsewhere in a rule, a "no" may be taken back. */
  holds(name: string, args: readonly string[], negated: boolean): boolean {
    const text = atomText(name, args);
    const settled = this.#settled.get(text);
    if (settled !== undefined) return settled;
    const inquiry = this.#inquiries.at(-1);
    if (negated || !inquiry) return this.#settle(text, { name, args, holds: false, askers: new Set() });
    let question = inquiry.questions.get(text);
    if (!question) {
      question = { name, args, holds: false, askers: new Set() };
      inquiry.questions.set(text, question);
      inquiry.agenda.push(question);
    }
    question.askers.add(inquiry.current);
    return question.holds;
  }

  #settle(text: string, first: Question): boolean {
    const inquiry: Inquiry = { questions: new Map([[text, first]]), agenda: [first], current: first };
    this.#inquiries.push(inquiry);
    for (let next = inquiry.agenda.pop(); next; next = inquiry.agenda.pop()) {
      if (next.holds) continue;
      const { name, args } = next;
      inquiry.current = next;
      next.holds = this.rules.get(name)?.some((rule) => this.proves(rule, args)) ?? false;
      if (next.holds) for (const asker of next.askers) inquiry.agenda.push(asker);
    }
    this.#inquiries.pop();
    for (const [key, { holds }] of inquiry.questions) this.#settled.set(key, holds);
    return first.holds;
  }
}
