import { type Diagnostic, errorAt, InputError, type SourcePosition, warningAt } from '../text/diagnostic.js';
import type { FormatVersion } from '../tree/definition.js';
import type { MissionFiles } from './mission-files.js';
import { parseElements, XML_LIMITS } from './parse-elements.js';
import { type IncludeElement, type MissionDocument, readDocument } from './read-document.js';
import { detectFormat } from './versions/detect-format.js';
import { upgrade } from './versions/upgrade.js';

/** What one mission may include. */
export const INCLUDE_LIMITS = { includes: 1000, depth: 50, characters: XML_LIMITS.characters } as const;

/** A file whose trees are in the engine's dialect. */
export interface LoadedFile extends MissionDocument {
  readonly format: FormatVersion;
  /** The file for each of its includes, if it could be read. */
  readonly included: readonly (LoadedFile | undefined)[];
}

/** Reads files and what they include, each file once. */
export class FileLoader {
  /** In the order in which BehaviorTree.CPP registers them: a file comes after those that it includes. */
  readonly loaded: LoadedFile[] = [];
  readonly diagnostics: Diagnostic[] = [];
  /** False once an include has failed, so that trees may be missing through no fault of their callers. */
  complete = true;
  private readonly seen = new Map<string, LoadedFile | undefined>();
  private readonly chain: { readonly identity: string; readonly file: string }[] = [];
  private includes = 0;
  private characters = 0;

  constructor(
    private readonly files: MissionFiles | undefined,
    private readonly format: FormatVersion | undefined,
  ) {}

  /** Throws if this file cannot be read at all. What is wrong in it, or in its includes, goes into `diagnostics`. */
  load(xml: string, file: string, stated = this.format, includer?: FormatVersion): LoadedFile {
    const { diagnostics } = this;
    const identity = this.files?.identify(file) ?? file;
    this.characters += xml.length;
    const document = readDocument(parseElements(xml, file), diagnostics);
    const format = document.mark ?? stated ?? detectFormat(document, includer, diagnostics);
    const trees = document.trees.map((tree) => ({
      ...tree,
      root: upgrade(tree.root, { format, diagnostics }),
      format,
    }));

    this.chain.push({ identity, file });
    // Version 3 is what an unmarked file is taken for, so it tells an included file nothing.
    const known = document.mark ?? stated ?? (format === 3 ? undefined : format);
    const included = document.includes.map((include) => this.include(include, known));
    this.chain.pop();

    const loaded = { ...document, trees, format, included };
    this.seen.set(identity, loaded);
    this.loaded.push(loaded);
    return loaded;
  }

  private include(include: IncludeElement, includer: FormatVersion | undefined): LoadedFile | undefined {
    const { position } = include;
    this.includes++;
    this.refuseExcess(position, 0);
    try {
      if (!this.files) {
        const message = `"${include.path}" cannot be included: the mission was given as text, with no folder to look in.`;
        throw InputError.at(position, 'include-refused', message);
      }
      const { file, warning } = this.files.locate(include, position.file);
      if (warning) this.diagnostics.push(warningAt(position, 'assumed-package', warning));
      const identity = this.files.identify(file);
      this.refuseCycle(identity, file, position);
      if (this.seen.has(identity)) return this.seen.get(identity);
      this.seen.set(identity, undefined);
      const xml = this.files.read(file);
      this.refuseExcess(position, xml.length);
      return this.load(xml, file, include.mark, includer);
    } catch (error) {
      if (!(error instanceof InputError) || error.diagnostics[0].code === 'too-many-includes') throw error;
      this.complete = false;
      // A problem with a file as a whole is shown where the file is asked for.
      for (const problem of error.diagnostics) {
        const { file, code, message } = problem;
        this.diagnostics.push(problem.line ? problem : errorAt(position, code, `Cannot include "${file}". ${message}`));
      }
      return undefined;
    }
  }

  private refuseCycle(identity: string, file: string, position: SourcePosition): void {
    const start = this.chain.findIndex((link) => link.identity === identity);
    if (start === -1) return;
    const cycle = [...this.chain.slice(start).map((link) => link.file), file].join(' -> ');
    throw InputError.at(position, 'include-cycle', `The includes form a cycle: ${cycle}. Remove one of them.`);
  }

  private refuseExcess(position: SourcePosition, characters: number): void {
    const limits = INCLUDE_LIMITS;
    const excess =
      (this.chain.length > limits.depth && `Includes are nested more than ${limits.depth} deep.`) ||
      (this.includes > limits.includes && `The mission has more than ${limits.includes} includes.`) ||
      (this.characters + characters > limits.characters && `Its files hold more than ${limits.characters} characters.`);
    if (excess) throw InputError.at(position, 'too-many-includes', `${excess} That is the limit for one mission.`);
  }
}
