// SEED gives other edits, and RUNS more of them for each file.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { seededRandom } from '../../src/tree/seeded-random.js';
import { editAtRandom } from '../xml/edit/random-edits.js';
import { treeFiles, treesFolder } from './tree-files.js';

const [seed, count] = [Number(process.env.SEED ?? 1), Number(process.env.RUNS ?? 25)];

test("random graphical edits of others' files give the intended trees, keep other lines to the byte, and can be undone", () => {
  const random = seededRandom(seed);
  const done = treeFiles.map((file) => {
    try {
      return editAtRandom(readFileSync(join(treesFolder, file)), random, count);
    } catch (error) {
      error.message = `${file}: ${error.message}`;
      throw error;
    }
  });
  console.log(`${done.reduce((sum, each) => sum + each)} edits of ${done.filter(Boolean).length} files`);
  expect(done.filter(Boolean).length).toBeGreaterThan(100);
});
