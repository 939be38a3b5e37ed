import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { encodeLike } from '../../platform/encode-like.js';
import { holds, readMissionText } from '../../platform/read-mission.js';
import { listXmlFiles } from '../../platform/read-mission-folder.js';
import { writeOutput } from '../../platform/write-output.js';
import { normalizeText } from '../../text/decode.js';
import { InputError } from '../../text/diagnostic.js';
import { looksLikeMission } from '../../xml/read-document.js';
import { Refusal } from '../refusal.js';

/** A mission, model or project file. Its name is its path within the folder, with `/`. */
export interface ProjectFile {
  readonly name: string;
  readonly savedAt: number;
  readonly xml: string;
  /** Changes with its text. */
  readonly version: string;
}

/** No part is hidden, and so none is `..`. */
const NAME = /^(?:[^./\\\0][^/\\\0]*\/)*[^./\\\0][^/\\\0]*\.(?:xml|btproj)$/i;

/** The missions in one folder. Nothing outside it is read or written, also not through a link. */
export class ProjectFiles {
  readonly root: string;
  /** By path, with what `stat` said when each was read. Other XML, such as a launch file, has no `file`. */
  private known = new Map<string, { stamp: string; file?: ProjectFile }>();

  constructor(folder: string) {
    if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
      throw InputError.at(
        { file: folder },
        'bad-folder',
        'There is no such folder. Give the folder that holds the missions.',
      );
    this.root = realpathSync(folder);
  }

  /** A file that has not changed is not read again, and is the same object. */
  list(): ProjectFile[] {
    const paths = listXmlFiles(this.root).filter((path) => holds(this.root, path));
    this.known = new Map(paths.map((path) => [path, this.look(path)]));
    return [...this.known.values()].flatMap(({ file }) => file ?? []);
  }

  nameOf(path: string): string {
    return holds(this.root, path) ? relative(this.root, path).split(sep).join('/') : path;
  }

  pathOf(name: string): string {
    if (!NAME.test(name))
      throw new Refusal(422, 'bad-name', 'Give a path within the folder that ends in .xml, such as trees/dock.xml.');
    const path = join(this.root, name);
    if (!holds(this.root, path))
      throw new Refusal(403, 'outside-folder', `"${name}" leads out of the folder through a link.`);
    return path;
  }

  get(name: string): ProjectFile {
    const file = this.read(this.pathOf(name));
    if (!file) throw new Refusal(404, 'unknown-mission', `The folder has no mission "${name}".`);
    return file;
  }

  /** @param version The one that the text was made from. Undefined for a new file. */
  save(name: string, xml: string, version: string | undefined): ProjectFile {
    const path = this.pathOf(name);
    const text = normalizeText(xml);
    const old = this.read(path);
    if (!old && statSync(path, { throwIfNoEntry: false }))
      throw new Refusal(409, 'not-a-mission', `"${name}" exists and is no mission. Choose another name.`);
    if (old?.version !== version) throw new Refusal(412, 'stale', `"${name}" has changed on disk. Read it again.`);
    if (!looksLikeMission(text))
      throw new Refusal(422, 'not-a-mission', 'The text has no <BehaviorTree> and no model.');
    mkdirSync(dirname(path), { recursive: true });
    writeOutput(path, old ? encodeLike(readFileSync(path), text) : text);
    return this.get(name);
  }

  private look(path: string): { stamp: string; file?: ProjectFile } {
    const { ctimeMs, size, ino } = statSync(path, { throwIfNoEntry: false }) ?? {};
    const stamp = `${ctimeMs} ${size} ${ino}`;
    const known = this.known.get(path);
    try {
      return known?.stamp === stamp ? known : { stamp, file: this.read(path) };
    } catch (error) {
      if (error instanceof InputError) return { stamp };
      throw error;
    }
  }

  private read(path: string): ProjectFile | undefined {
    const stats = statSync(path, { throwIfNoEntry: false });
    const xml = stats?.isFile() ? readMissionText(path) : '';
    if (!stats || !looksLikeMission(xml)) return undefined;
    const version = createHash('sha256').update(xml).digest('base64url');
    return { name: this.nameOf(path), savedAt: stats.mtimeMs, xml, version };
  }
}
