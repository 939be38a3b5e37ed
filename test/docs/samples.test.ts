import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { typeErrors } from '../type-errors.js';

const filesIn = (folder: string, ending: string) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name));
const pages = ['README.md', ...filesIn('docs', '.md')].map((file) => [file, readFileSync(file, 'utf8')]);

test('the code samples of the README and the manual compile, and so do the examples', () => {
  const samples = pages.flatMap(([file, text]) =>
    [...text.matchAll(/^```ts\n(.*?)^```/gms)].map(([, code], index) => [`${file}-${index + 1}`, code]),
  );
  const examples = filesIn('examples', '.ts').map((file) => [file.replace(/\.ts$/, ''), readFileSync(file, 'utf8')]);
  expect(samples.length).toBeGreaterThan(5);
  expect(typeErrors(Object.fromEntries([...samples, ...examples]))).toBe('');
});

test('every link within the manual leads to a file', () => {
  const links = pages.flatMap(([file, text]) =>
    [...text.matchAll(/\]\(([\w./-]+)(?:#[\w-]*)?\)/g)].map(([, target]) => join(dirname(file), target)),
  );
  expect(links.filter((target) => !existsSync(target))).toEqual([]);
});
