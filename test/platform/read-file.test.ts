import { chmodSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { readBytes, readText } from '../../src/platform/read-file.js';
import { writeOutput } from '../../src/platform/write-output.js';

let folder = '';
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'read-file-'));
});
afterEach(() => rmSync(folder, { recursive: true }));

test('reads a file of exactly the limit, and no larger', () => {
  const path = join(folder, 'a.txt');
  writeOutput(path, 'a\r\nb');
  expect(readText(path, { maxBytes: 4 })).toBe('a\nb');
  expect(() => readText(path, { maxBytes: 3 })).toThrow('larger than the limit of 3 bytes');
});

test('an endless stream stops at the limit', () => {
  expect(() => readBytes('/dev/zero', { maxBytes: 2 ** 20 })).toThrow('limit of 1 MiB');
});

test('says when a path is missing or a folder', () => {
  expect(() => readText(join(folder, 'no'), { maxBytes: 1e6 })).toThrow('file-not-found');
  expect(() => readText(folder, { maxBytes: 10 })).toThrow('This is a folder');
  expect(() => writeOutput(join(folder, 'no', 'a.svg'), '')).toThrow('does not exist');
  expect(() => writeOutput(folder, '')).toThrow('This is a folder');
});

test('writing follows a link, keeps the mode and leaves no draft', () => {
  const [path, link] = [join(folder, 'a.txt'), join(folder, 'link')];
  writeOutput(path, 'old');
  chmodSync(path, 0o600);
  symlinkSync(path, link);
  writeOutput(link, 'new');
  expect(readFileSync(path, 'utf8')).toBe('new');
  expect(statSync(path).mode & 0o777).toBe(0o600);
  expect(readdirSync(folder).sort()).toEqual(['a.txt', 'link']);
});
