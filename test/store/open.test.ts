import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { openStore } from 'missiontree/store';
import { expect, onTestFinished, test } from 'vitest';
import { Database } from '../../src/store/database.js';
import { missionOf } from '../run-tree.js';
import { copyOf, newStoreFile, open, storeRig } from './store-rig.js';

test('a second writer is refused with the pid of the first, and the lock of a dead one is taken over', async () => {
  const file = newStoreFile();
  const script = `import { createExecutor } from 'missiontree';
    import { openStore } from 'missiontree/store';
    const executor = await createExecutor({ journal: openStore(process.argv[1]).journal() });
    executor.start(process.argv[2]);
    await executor.commands.stored();
    console.log('running');`;
  const writer = spawn(process.execPath, ['--input-type=module', '-e', script, file, missionOf('<Sleep msec="1e6"/>')]);
  onTestFinished(() => void writer.kill('SIGKILL'));
  await once(writer.stdout, 'data');
  const link = join(dirname(file), 'link.db');
  symlinkSync(file, link);
  for (const path of [file, link]) expect(() => openStore(path)).toThrow(`Process ${writer.pid} is writing to it`);
  const { history } = open(file, { readOnly: true });
  expect(history.list({ status: 'RUNNING' })).toHaveLength(1);

  writer.kill('SIGKILL');
  await once(writer, 'close');
  expect([history.list({ status: 'RUNNING' }), history.list({ status: 'INTERRUPTED' }).length]).toEqual([[], 1]);
  expect(open(file).history.unfinished()).toMatchObject([{ status: 'INTERRUPTED' }]);
});

test('a program that exits without closing its store leaves all that it had sent, and no lost log', async () => {
  const file = newStoreFile();
  const script = `import { createExecutor } from 'missiontree';
    import { openStore } from 'missiontree/store';
    const executor = await createExecutor({ journal: openStore(process.argv[1]).journal() });
    await executor.start(process.argv[2], { id: 'paused' }).pause();
    executor.submit({ id: 'sent', missionPlan: process.argv[2] });
    process.exit();`;
  execFileSync(process.execPath, ['--input-type=module', '-e', script, file, missionOf('<Sleep msec="1e6"/>')]);
  const { store, executor } = await storeRig({ file });
  expect(store.history.unfinished().map(({ id }) => id)).toEqual(['paused', 'sent']);
  expect((await store.resume('paused', executor)).status).toBe('PAUSED');
});

test('a living process with the pid of the last writer holds nothing', async () => {
  const { store, start, clock } = await storeRig();
  start('<Drive/>');
  await clock.sleep(10);
  const copy = copyOf(store);
  expect(open(copy, { readOnly: true }).history.list()).toMatchObject([{ status: 'INTERRUPTED' }]);
  expect(open(copy).history.list()).toMatchObject([{ status: 'INTERRUPTED' }]);
});

test('a store can be opened again once it is closed, and is then one file', () => {
  const first = open();
  first.library.save('a', missionOf('<AlwaysSuccess/>'));
  expect(() => openStore(first.file)).toThrow(`Process ${process.pid} `);
  first.close();
  const alone = newStoreFile();
  writeFileSync(alone, readFileSync(first.file));
  for (const file of [first.file, alone]) expect(open(file).library.list()).toMatchObject([{ name: 'a' }]);
});

const withSql = (sql: string) => (file: string) => {
  const database = new Database(file, 'rwc');
  database.exec(`${sql}; PRAGMA wal_checkpoint(TRUNCATE)`);
  database.close();
};
const withBytes = (change) => (file: string) => writeFileSync(file, change(readFileSync(file)));

test.each([
  ['from a newer version', withSql('PRAGMA user_version = 999'), /newer-format: It has format 999/],
  ["another program's", withSql('PRAGMA application_id = 0'), /not-a-store/],
  ['without one of its tables', withSql('DROP TABLE executions'), /damaged-store.*no table "executions"/],
  ['text', withBytes(() => 'robots: [r1]\n'.repeat(20)), /damaged-store/],
  ['cut short', withBytes((bytes) => bytes.subarray(0, bytes.length / 2)), /damaged-store/],
  ['overwritten in the middle', withBytes((bytes) => bytes.fill(0x55, 8192)), /damaged-store/],
])('a file that is %s is refused, and keeps every byte', (_, spoil, message) => {
  const original = open();
  original.close();
  const file = copyOf(original);
  spoil(file);
  const before = readFileSync(file);
  expect(() => open(file)).toThrow(message);
  expect(() => open(file, { readOnly: true }).history.list()).toThrow(message);
  expect(readFileSync(file).equals(before)).toBe(true);
});

test('damage within a journal entry is named when the entry is needed', async () => {
  const { store, start, clock } = await storeRig();
  const { id } = start('<Drive/>');
  await clock.sleep(10);
  const file = copyOf(store);
  open(file).close();
  withSql('UPDATE snapshot_parts SET json = substr(json, 2)')(file);
  const next = await storeRig({ file });
  await expect(next.store.resume(id, next.executor)).rejects.toThrow(/damaged-store/);
  next.store.discard(id);
  expect(next.executor.commands.list()).toEqual([]);
});

test('a path that cannot be a store is refused with the cause, and looking makes no store', () => {
  const file = newStoreFile();
  expect(() => openStore(file, { readOnly: true })).toThrow(/file-not-found/);
  expect(() => openStore(dirname(file))).toThrow(/not-a-file/);
  expect(() => openStore(join(file, 'below.db'))).toThrow(/Check that its folder exists/);
  expect(() => openStore(file, { keepDays: 0 })).toThrow('keepDays is 0');
  writeFileSync(file, '');
  expect(() => openStore(file, { readOnly: true })).toThrow(/It is empty/);
  expect(readFileSync(file)).toHaveLength(0);
  expect(open(join(dirname(file), 'odd ?#%41 é.db')).history.list()).toEqual([]);
});

test('the library keeps missions by name, and a reader sees each change', () => {
  const { library, file } = open();
  const reader = open(file, { readOnly: true }).library;
  const heard = [];
  library.on('save', (name) => heard.push(`+${name}`)).on('delete', (name) => heard.push(`-${name}`));
  for (const root of ['<A/>', '<A/>', '<B/>']) {
    library.save('night round', missionOf(root));
    expect(reader.need('night round').xml).toBe(missionOf(root));
  }
  expect(library.need('night round').definition.trees[0].root.type).toBe('B');
  expect(() => library.need('night rund')).toThrow('Did you mean "night round"?');
  expect(() => library.save("x'); --", missionOf('<A/>'))).toThrow(/bad-name/);
  expect(() => library.save('night round', '<root')).toThrow(/night round:1/);
  expect([library.delete('night round'), library.delete('night round'), reader.list()]).toEqual([true, false, []]);
  expect(heard).toEqual(['+night round', '+night round', '-night round']);
});
