import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

/** A path below MISSIONTREE_CORPUS, the folder that holds `corpus/`, `conformance/` and `bench/`. */
export function corpusPath(...parts: string[]) {
  const root = process.env.MISSIONTREE_CORPUS ?? '../shared';
  if (!existsSync(root)) throw new Error(`There is no corpus at ${root}. Set MISSIONTREE_CORPUS to its folder.`);
  return resolve(root, ...parts);
}
