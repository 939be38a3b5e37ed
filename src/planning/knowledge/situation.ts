import { formatAtom } from '../pddl/format-formula.js';
import { ALWAYS, type Condition, type Domain, type Problem } from '../pddl/model.js';
import { World } from '../validation/world.js';
import type { KnowledgeBase, KnowledgeChange } from './knowledge-base.js';
import { Phrases, typedNames } from './phrases.js';

/** A knowledge base as formulas and planners need it. It must be told of every change. */
export class Situation {
  private knownPhrases: Phrases | undefined;
  private knownWorld: World | undefined;
  private knownGoal: { text: string | undefined } | undefined;

  constructor(
    readonly domain: Domain,
    readonly knowledge: KnowledgeBase,
    private readonly metric: Problem['metric'],
  ) {}

  get phrases(): Phrases {
    this.knownPhrases ??= new Phrases(this.domain, typedNames(this.knowledge.read().objects));
    return this.knownPhrases;
  }

  get world(): World {
    this.knownWorld ??= new World(this.domain, this.problem());
    return this.knownWorld;
  }

  get goal(): string | undefined {
    this.knownGoal ??= { text: this.knowledge.read().goal };
    return this.knownGoal.text;
  }

  /** The problem of reaching a goal from here. */
  problem(goal: Condition = ALWAYS): Problem {
    const { domain, phrases, metric } = this;
    const { objects, facts, fluents } = this.knowledge.read();
    const values = Object.entries(fluents).map(([text, value]) => ({ ...phrases.fluent(text), value }));
    const lacksCost = domain.functions.some(isTotalCost) && !values.some(isTotalCost);
    return {
      kind: 'problem',
      name: 'now',
      domain: domain.name,
      objects: typedNames(objects),
      facts: facts.flatMap((text) => phrases.facts(text)),
      fluents: lacksCost ? [...values, { name: 'total-cost', args: [], value: 0 }] : values,
      timedFacts: [],
      goal,
      ...(metric && { metric }),
    };
  }

  follow({ objects, add = [], remove = [], fluents = {}, goal }: KnowledgeChange): void {
    if (goal !== undefined) this.knownGoal = undefined;
    if (objects) this.knownPhrases = undefined;
    const world = objects || Object.values(fluents).includes(null) ? undefined : this.knownWorld;
    // If some text cannot be read, the next use of the world reads everything again and says so.
    this.knownWorld = undefined;
    if (!world) return;
    for (const [texts, holds] of [
      [remove, false],
      [add, true],
    ] as const) {
      for (const { name, args } of texts.flatMap((text) => this.phrases.facts(text))) world.setFact(name, args, holds);
    }
    for (const [text, value] of Object.entries(fluents))
      world.setFluent(formatAtom(this.phrases.fluent(text)), value ?? NaN);
    this.knownWorld = world;
  }
}

export function isTotalCost({ name }: { name: string }): boolean {
  return name === 'total-cost';
}
