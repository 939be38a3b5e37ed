import { type Dirent, existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, messageOf } from '../text/diagnostic.js';
import { XML_LIMITS } from '../xml/parse-elements.js';
import { looksLikeMission } from '../xml/read-document.js';
import { readText } from './read-file.js';

/** How many entries a search of one folder may look at. */
const FOLDER_LIMIT = 1_000_000;

/** A file itself, or the missions, models and Groot projects in and below a folder. */
export function findMissionFiles(path: string): string[] {
  if (!existsSync(path))
    throw InputError.at({ file: path }, 'file-not-found', 'There is no such file. Check the path.');
  if (!statSync(path).isDirectory()) return [path];
  const files = listXmlFiles(path).filter(holdsMission);
  if (files.length > 0) return files;
  throw InputError.at({ file: path }, 'no-missions', 'No .xml or .btproj file in this folder holds a tree or a model.');
}

/** A huge or binary file is taken for other XML, such as a map. One that cannot be read at all is kept, to be reported. */
function holdsMission(file: string): boolean {
  try {
    return looksLikeMission(readText(file, { maxBytes: XML_LIMITS.characters }));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return !['too-large', 'not-text'].includes(error.diagnostics[0].code);
  }
}

/** The `.xml` and `.btproj` files in and below a folder. */
export function listXmlFiles(top: string): string[] {
  return listFiles(top, /\.(?:xml|btproj)$/i);
}

/**
 * The files with such a name in and below a folder, in a fixed order. Leaves out hidden folders, `node_modules` and
 * folders that colcon is told to ignore, as its `build` and `install` are. Follows links, to each place once.
 */
export function listFiles(top: string, names: RegExp): string[] {
  const files: string[] = [];
  const seen = new Set<string>();
  const folders = [top];
  let looked = 0;
  for (const folder of folders) {
    const entries = entriesOf(folder, folder === top);
    looked += entries.length;
    if (looked > FOLDER_LIMIT) {
      throw InputError.at({ file: top }, 'too-large', `It holds more than ${FOLDER_LIMIT} files. Name a folder in it.`);
    }
    for (const entry of entries) {
      if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
      const path = join(folder, entry.name);
      const target = entry.isSymbolicLink() ? existsSync(path) && statSync(path) : entry;
      if (!target) continue;
      const isWanted = target.isDirectory()
        ? !existsSync(join(path, 'COLCON_IGNORE'))
        : target.isFile() && names.test(entry.name);
      if (!isWanted || seen.has(realpathSync(path))) continue;
      seen.add(realpathSync(path));
      (target.isDirectory() ? folders : files).push(path);
    }
  }
  return files.sort();
}

function entriesOf(folder: string, isRequired: boolean): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch (error) {
    if (!isRequired) return [];
    const message = existsSync(folder) ? `It cannot be listed: ${messageOf(error)}` : 'There is no such folder.';
    throw InputError.at({ file: folder }, 'bad-folder', `${message} Check the path.`);
  }
}
