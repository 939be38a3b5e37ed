import { Emitter } from '../mission/emitter.js';
import { InputError } from '../text/diagnostic.js';
import { didYouMean } from '../text/suggest.js';
import type { TreeDefinition } from '../tree/definition.js';
import { jsonSoon, now } from '../tree/later.js';
import { parseMission } from '../xml/parse-mission.js';
import type { Database } from './database.js';
import { keepDeclaration, readDeclarations } from './declarations.js';
import { documentOf } from './documents.js';
import { type Statement, statement } from './writing/write.js';
import type { Writer } from './writing/writer.js';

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

type MissionSource = string | { definition: TreeDefinition; xml?: string };

/** @internal What a host's file gave for a name. */
export interface MissionDeclaration {
  readonly file: string;
  /** The version of the file's text. */
  readonly version: string;
  /** Whether a person has edited or deleted the mission since. */
  readonly overridden?: boolean;
}

/** @internal A change that has been checked, and is yet to be made. */
export interface LibraryEdit {
  readonly name: string;
  /** With neither this nor `deletes`, only its declaration changes. */
  readonly mission?: LibraryMission;
  readonly deletes?: boolean;
  readonly declaration: MissionDeclaration | undefined;
  readonly statements: readonly Statement[];
}

/** @internal The same for the same text. */
export function versionOf({ xml, definition }: Pick<LibraryMission, 'xml' | 'definition'>): string {
  return now(documentOf(xml ?? definition).hash);
}

/** Missions by name, for schedules, clients and the console. */
export class Library extends Emitter<LibraryEvents> {
  /** A definition is compiled once for each executor, so each name keeps giving the same object. */
  private readonly cache = new Map<string, LibraryMission | undefined>();
  private declared: Map<string, MissionDeclaration> | undefined;

  /** @internal */
  constructor(
    private readonly database: Database,
    private readonly writer: Writer | undefined,
    /** Throws an InputError if a mission, which came from this file if any, must stay. */
    private readonly assertDeletable: (name: string, file: string | undefined) => void,
  ) {
    super();
  }

  /** In the order of their names. `savedAt` is in milliseconds since the Unix epoch. */
  list(): { name: string; savedAt: number }[] {
    return this.database.all('SELECT name, saved_at AS savedAt FROM library ORDER BY name');
  }

  get(name: string): LibraryMission | undefined {
    // Another process may have changed what a reader has seen.
    if (!this.writer || !this.cache.has(name)) {
      type Row = { definition: string; xml: string | null; saved_at: number };
      const row = this.database.first<Row>('SELECT * FROM library WHERE name = ?', name);
      if (!row) return undefined;
      const definition = this.database.parse<TreeDefinition>(row.definition);
      this.cache.set(name, { name, definition, xml: row.xml ?? undefined, savedAt: row.saved_at });
    }
    return this.cache.get(name);
  }

  /** @internal Like `get`, but throws an InputError if there is none. */
  need(name: string): LibraryMission {
    const mission = this.get(name);
    if (mission) return mission;
    const names = this.list().map((each) => each.name);
    const advice = didYouMean(name, names, 'Save it there first.');
    throw InputError.at({ file: 'library' }, 'unknown-mission', `There is no mission "${name}".${advice}`);
  }

  /**
   * Adds or replaces a mission. Runs that have begun keep the definition that they began with. If it came from a host's
   * file, this holds until that file changes.
   */
  save(name: string, source: MissionSource): void {
    this.editNow([this.saving(name, source)]);
  }

  /** Gives whether there was one. Throws an InputError if that would leave a schedule short behind a file's back. */
  delete(name: string): boolean {
    if (!this.get(name)) return false;
    this.editNow([this.deleting(name)]);
    return true;
  }

  /** @internal By name. */
  get declarations(): ReadonlyMap<string, MissionDeclaration> {
    return this.ownDeclarations();
  }

  /** @internal With a `file`, it is that file's own text. */
  saving(name: string, source: MissionSource, file?: string): LibraryEdit {
    if (!NAME.test(name)) {
      const message = `"${name}" cannot be a mission's name. Use up to 200 letters, digits, spaces and _ . / -.`;
      throw InputError.at({ file: 'library' }, 'bad-name', message);
    }
    const { definition, xml } =
      typeof source === 'string' ? { definition: parseMission(source, { file: name }), xml: source } : source;
    if (definition.trees.length === 0)
      throw InputError.at({ file: definition.file }, 'no-tree', 'It holds no <BehaviorTree>, so it is no mission.');
    const json = jsonSoon(definition);
    const old = this.get(name);
    const isSame = old !== undefined && old.xml === xml && JSON.stringify(old.definition) === now(json);
    const mission = isSame ? undefined : { name, definition, xml, savedAt: Date.now() };
    const version = versionOf({ definition, xml });
    const declared = this.declarations.get(name);
    const declaration =
      file === undefined ? declared && { ...declared, overridden: version !== declared.version } : { file, version };
    const keep = mission
      ? [statement('REPLACE INTO library VALUES (?, ?, ?, ?)', name, json, xml, mission.savedAt)]
      : [];
    return { name, mission, declaration, statements: [...keep, ...this.declaring(name, declaration)] };
  }

  /** @internal */
  deleting(name: string): LibraryEdit {
    const declared = this.declarations.get(name);
    this.assertDeletable(name, declared?.file);
    const declaration = declared && { ...declared, overridden: true };
    const statements = [statement('DELETE FROM library WHERE name = ?', name), ...this.declaring(name, declaration)];
    return { name, deletes: true, declaration, statements };
  }

  /** @internal For a mission whose file is gone. It stays in the library. */
  undeclaring(name: string): LibraryEdit {
    return { name, declaration: undefined, statements: this.declaring(name, undefined) };
  }

  /** @internal Makes edits, all or none, without blocking. They show at once, and are taken back if they cannot be stored. */
  async edit(edits: readonly LibraryEdit[]): Promise<void> {
    const statements = edits.flatMap((edit) => edit.statements);
    if (statements.length === 0) return;
    const stored = this.needWriter().post({ statements });
    for (const edit of edits) this.show(edit);
    try {
      await stored;
    } catch (error) {
      for (const { name } of edits) this.cache.delete(name);
      this.declared = undefined;
      throw error;
    }
    for (const edit of edits) this.announce(edit);
  }

  /** @internal The same, but it waits for the disk. */
  editNow(edits: readonly LibraryEdit[]): void {
    const statements = edits.flatMap((edit) => edit.statements);
    if (statements.length === 0) return;
    this.needWriter().writeNow({ statements });
    for (const edit of edits) this.show(edit);
    for (const edit of edits) this.announce(edit);
  }

  private show({ name, mission, deletes, declaration }: LibraryEdit): void {
    if (mission || deletes) this.cache.set(name, mission);
    if (declaration) this.ownDeclarations().set(name, declaration);
    else this.ownDeclarations().delete(name);
  }

  private announce({ name, mission, deletes }: LibraryEdit): void {
    if (mission || deletes) this.emit(deletes ? 'delete' : 'save', name);
  }

  private declaring(name: string, declaration: MissionDeclaration | undefined): Statement[] {
    const isSame = JSON.stringify(declaration) === JSON.stringify(this.declarations.get(name));
    return isSame ? [] : [keepDeclaration('mission', name, declaration)];
  }

  private ownDeclarations(): Map<string, MissionDeclaration> {
    if (!this.writer || !this.declared) this.declared = readDeclarations(this.database, 'mission');
    return this.declared;
  }

  private needWriter(): Writer {
    if (!this.writer) throw new Error('This needs a store that is open for writing.');
    return this.writer;
  }
}
