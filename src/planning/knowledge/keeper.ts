import { InputError } from '../../text/diagnostic.js';
import { uuid } from '../../tree/uuid.js';
import type { TimedFact } from '../pddl/model.js';
import type { Knowledge, KnowledgeBase } from './knowledge-base.js';
import { asChange } from './memory-knowledge.js';

const FORMAT = 1;

export interface SavedKnowledge {
  readonly format: number;
  /** Names the knowledge base through all processes that it has lived in. */
  readonly id: string;
  /** Counts its changes. */
  readonly revision: number;
  /** Absent for a knowledge base that keeps itself. */
  readonly knowledge?: Knowledge;
  readonly timedFacts: readonly TimedFact[];
}

/** Puts knowledge into snapshots and takes it back. Of several missions' snapshots, the latest knowledge wins. */
export class Keeper {
  private id = uuid();
  private revision = 0;
  /** Given again while nothing changes, so that a journal need not go through it. */
  private saved: SavedKnowledge | undefined;

  constructor(
    private readonly knowledge: KnowledgeBase,
    private readonly keepsItself: boolean,
  ) {}

  noteChange(): void {
    this.revision++;
  }

  save(timedFacts: readonly TimedFact[]): SavedKnowledge {
    const { id, revision, saved } = this;
    const knowledge = this.keepsItself ? undefined : this.knowledge.read();
    const isSame = saved?.id === id && saved.revision === revision && saved.knowledge === knowledge;
    if (isSame && saved.timedFacts.length + timedFacts.length === 0) return saved;
    this.saved = Object.freeze({ format: FORMAT, id, revision, timedFacts, ...(knowledge && { knowledge }) });
    return this.saved;
  }

  /** Whether the saved knowledge was taken, which it is unless this is the same knowledge base and knows no less. */
  restore({ format, id, revision, knowledge }: SavedKnowledge): boolean {
    if (format !== FORMAT) {
      throw InputError.at(
        { file: 'snapshot' },
        'newer-format',
        `Its knowledge has format ${format}, and this version reads ${FORMAT}. Update missiontree.`,
      );
    }
    if (id === this.id && revision <= this.revision) return false;
    if (knowledge && !this.keepsItself) this.replaceWith(knowledge);
    [this.id, this.revision] = [id, revision];
    return true;
  }

  private replaceWith(saved: Knowledge): void {
    const { facts, fluents } = this.knowledge.read();
    const cleared = Object.fromEntries(Object.keys(fluents).map((fluent) => [fluent, null]));
    const strangers = Object.keys(this.knowledge.read().objects).filter((name) => !Object.hasOwn(saved.objects, name));
    this.knowledge.update({
      ...asChange(saved),
      remove: facts,
      fluents: { ...cleared, ...saved.fluents },
      goal: saved.goal ?? null,
    });
    const kept = new Set(Object.keys(saved.objects).map((name) => name.toLowerCase()));
    const gone = strangers.filter((name) => !kept.has(name.toLowerCase()));
    if (gone.length > 0) this.knowledge.update({ objects: Object.fromEntries(gone.map((name) => [name, null])) });
  }
}
