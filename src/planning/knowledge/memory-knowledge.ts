import { formatAtom, formatCondition } from '../pddl/format-formula.js';
import type { Domain, Problem } from '../pddl/model.js';
import type { Knowledge, KnowledgeBase, KnowledgeChange } from './knowledge-base.js';
import { Phrases, typedNames } from './phrases.js';

export function knowledgeOf({ objects, facts, fluents, goal }: Problem): Knowledge {
  return {
    objects: Object.fromEntries(objects.map(({ name, spelling = name, types }) => [spelling, types.join(' ')])),
    facts: facts.map(formatAtom),
    fluents: Object.fromEntries(fluents.map((fluent) => [formatAtom(fluent), fluent.value])),
    goal: formatCondition(goal),
  };
}

/** The change that adds all this to a knowledge base. */
export function asChange({ facts, ...rest }: Partial<Knowledge>): KnowledgeChange {
  return { ...rest, add: facts };
}

/** A knowledge base in memory. It checks all text against the domain, and tells of real changes only, in lower case. */
export class MemoryKnowledge implements KnowledgeBase {
  private objects: Knowledge['objects'] = {};
  private readonly facts = new Set<string>();
  private readonly fluents = new Map<string, number>();
  private goal: string | undefined;
  private phrases: Phrases;
  private latest: Knowledge | undefined;
  private readonly listeners = new Set<(change: KnowledgeChange) => void>();
  private readonly untold: KnowledgeChange[] = [];

  constructor(private readonly domain: Domain) {
    this.phrases = new Phrases(domain, []);
  }

  read(): Knowledge {
    const { objects, goal } = this;
    this.latest ??= {
      objects,
      facts: [...this.facts],
      fluents: Object.fromEntries(this.fluents),
      ...(goal && { goal }),
    };
    return this.latest;
  }

  subscribe(listener: (change: KnowledgeChange) => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  update(change: KnowledgeChange): void {
    const objects = change.objects ? merged(this.objects, change.objects) : this.objects;
    const phrases = change.objects ? new Phrases(this.domain, typedNames(objects)) : this.phrases;
    const factsIn = (texts: readonly string[] = []) =>
      new Set(texts.flatMap((text) => phrases.facts(text).map(formatAtom)));
    const [add, remove] = [factsIn(change.add), factsIn(change.remove)];
    const fluents = new Map(
      Object.entries(change.fluents ?? {}).map(([text, value]) => [
        formatAtom(phrases.fluent(text)),
        finite(text, value),
      ]),
    );
    const wanted = change.goal === undefined && change.objects ? this.goal : change.goal;
    const goal = typeof wanted === 'string' ? formatCondition(phrases.condition(wanted)) : wanted;

    const gone = new Set(
      Object.entries(change.objects ?? {}).flatMap(([name, type]) => (type === null ? name.toLowerCase() : [])),
    );
    if (gone.size > 0) {
      const namesOne = (text: string) =>
        text
          .slice(1, -1)
          .split(' ')
          .some((word, i) => i > 0 && gone.has(word));
      for (const fact of this.facts) if (namesOne(fact)) remove.add(fact);
      for (const fluent of this.fluents.keys()) if (namesOne(fluent)) fluents.set(fluent, null);
    }
    [this.objects, this.phrases] = [objects, phrases];
    const news = {
      objects: change.objects ?? {},
      remove: [...remove].filter((fact) => !add.has(fact) && this.facts.delete(fact)),
      add: [...add].filter((fact) => !this.facts.has(fact) && this.facts.add(fact)),
      fluents: Object.fromEntries([...fluents].filter(([fluent, value]) => this.setFluent(fluent, value))),
    };
    const parts: [string, unknown][] = Object.entries(news).filter(([, part]) => Object.keys(part).length > 0);
    if (goal !== undefined && (goal ?? undefined) !== this.goal) {
      this.goal = goal ?? undefined;
      parts.push(['goal', goal]);
    }
    if (parts.length > 0) this.tell(Object.fromEntries(parts));
  }

  /** Whether that was a change. */
  private setFluent(fluent: string, value: number | null): boolean {
    if (value === null) return this.fluents.delete(fluent);
    const changed = this.fluents.get(fluent) !== value;
    this.fluents.set(fluent, value);
    return changed;
  }

  /** A listener may make a change of its own. All hear of that one after this one. */
  private tell(change: KnowledgeChange): void {
    this.latest = undefined;
    if (this.untold.push(change) > 1) return;
    const errors: unknown[] = [];
    for (const next of this.untold) {
      for (const listener of [...this.listeners]) {
        try {
          listener(next);
        } catch (error) {
          errors.push(error);
        }
      }
    }
    this.untold.length = 0;
    if (errors.length > 0) throw errors[0];
  }
}

function merged(objects: Knowledge['objects'], changes: NonNullable<KnowledgeChange['objects']>): Knowledge['objects'] {
  const byName = new Map(
    [...Object.entries(objects), ...Object.entries(changes)].map((entry) => [entry[0].toLowerCase(), entry]),
  );
  return Object.fromEntries([...byName.values()].filter((entry): entry is [string, string] => entry[1] !== null));
}

function finite(fluent: string, value: number | null): number | null {
  if (value === null || Number.isFinite(value)) return value;
  throw new TypeError(`The fluent ${fluent} cannot be ${value}. Give a finite number, or null.`);
}
