import { Emitter } from '../mission/emitter.js';
import { InputError } from '../text/diagnostic.js';
import { didYouMean } from '../text/suggest.js';
import type { TreeDefinition } from '../tree/definition.js';
import { parseMission } from '../xml/parse-mission.js';
import type { Database } from './database.js';

const NAME = /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_ ./-]{0,199}$/u;

/** A mission in the library. */
export interface LibraryMission {
  readonly name: string;
  /** With all that it included when it was saved. */
  readonly definition: TreeDefinition;
  /** The text that it was saved from, if it was. */
  readonly xml?: string;
  /** Milliseconds since the Unix epoch. */
  readonly savedAt: number;
}

/** What a library emits: the name of the mission. */
export interface LibraryEvents {
  save: string;
  delete: string;
}

/** Missions by name, for schedules, clients and the console. */
export class Library extends Emitter<LibraryEvents> {
  /** A definition is compiled once for each executor, so each name keeps giving the same object. */
  private readonly cache = new Map<string, LibraryMission>();

  /** @internal */
  constructor(
    private readonly database: Database,
    private readonly isWriter: boolean,
  ) {
    super();
  }

  /** In the order of their names. `savedAt` is in milliseconds since the Unix epoch. */
  list(): { name: string; savedAt: number }[] {
    return this.database.all('SELECT name, saved_at AS savedAt FROM library ORDER BY name');
  }

  get(name: string): LibraryMission | undefined {
    // Another process may have changed what a reader has seen.
    if (!this.isWriter || !this.cache.has(name)) {
      type Row = { definition: string; xml: string | null; saved_at: number };
      const row = this.database.first<Row>('SELECT * FROM library WHERE name = ?', name);
      if (!row) return undefined;
      this.cache.set(name, {
        name,
        definition: this.database.parse(row.definition),
        xml: row.xml ?? undefined,
        savedAt: row.saved_at,
      });
    }
    return this.cache.get(name);
  }

  /** @internal Like `get`, but throws an InputError if there is none. */
  need(name: string): LibraryMission {
    const mission = this.get(name);
    if (mission) return mission;
    const advice = didYouMean(
      name,
      this.list().map((each) => each.name),
      'Save it there first.',
    );
    throw InputError.at({ file: 'library' }, 'unknown-mission', `There is no mission "${name}".${advice}`);
  }

  /** Adds or replaces a mission. Runs that have begun keep the definition that they began with. */
  save(name: string, source: string | { definition: TreeDefinition; xml?: string }): void {
    if (!NAME.test(name)) {
      const message = `"${name}" cannot be a mission's name. Use up to 200 letters, digits, spaces and _ . / -.`;
      throw InputError.at({ file: 'library' }, 'bad-name', message);
    }
    const { definition, xml } =
      typeof source === 'string' ? { definition: parseMission(source, { file: name }), xml: source } : source;
    if (definition.trees.length === 0)
      throw InputError.at({ file: definition.file }, 'no-tree', 'It holds no <BehaviorTree>, so it is no mission.');
    const json = JSON.stringify(definition);
    if (this.database.first('SELECT 1 FROM library WHERE name = ? AND definition = ? AND xml IS ?', name, json, xml))
      return;
    this.database.transaction(() =>
      this.database.run('REPLACE INTO library VALUES (?, ?, ?, ?)', name, json, xml, Date.now()),
    );
    this.cache.delete(name);
    this.emit('save', name);
  }

  /** Gives whether there was one. */
  delete(name: string): boolean {
    const deleted = this.database.transaction(() => this.database.run('DELETE FROM library WHERE name = ?', name)) > 0;
    this.cache.delete(name);
    if (deleted) this.emit('delete', name);
    return deleted;
  }
}
