import { copyFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { openStore } from 'missiontree/store';
import { onTestFinished } from 'vitest';
import { Database } from '../../src/store/database.js';
import { folderWith } from '../cli-process.js';
import { rig } from '../run-tree.js';

export const newStoreFile = () => join(folderWith(), 'robot.db');

/** A store that is closed when the test ends. */
export function open(file = newStoreFile(), options = {}) {
  const store = openStore(file, options);
  onTestFinished(() => store.close());
  return store;
}

/** What a power cut at this moment would leave of a store. */
export function copyOf({ file }) {
  const copy = newStoreFile();
  for (const end of ['', '-wal']) if (existsSync(file + end)) copyFileSync(file + end, copy + end);
  return copy;
}

/** A copy of a store, in which a plugin's lasting value is this text. */
export function withLasting(store, name: string, json: string) {
  const file = copyOf(store);
  const database = new Database(file, 'rw');
  database.run(`INSERT INTO declarations VALUES ('lasting', ?, ?)`, `["default",false,"${name}"]`, json);
  database.close();
  return file;
}

/** The rig of run-tree.ts, with a store as its journal. */
export async function storeRig({ file = newStoreFile(), limits = {}, real = false, ...options } = {}) {
  const store = open(file, limits);
  const made = await rig({ journal: store.journal({ real }), ...options });
  onTestFinished(() => made.executor.suspend());
  /** Runs a tree to its end, and gives what history has of it. */
  const record = async (root: string, startOptions = {}) => {
    const mission = made.start(root, startOptions);
    await mission.result;
    return store.history.get(mission.id);
  };
  return { ...made, store, record };
}

export const rowsOf = ({ executions }) => executions.map(({ path, status }) => `${path} ${status}`);
