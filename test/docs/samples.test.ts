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

const withoutCode = (text: string) => text.replace(/^```.*?^```/gms, '');

/** The anchors that GitHub gives to a page's headings. A repeated heading gets a number. */
function anchorsOf(text: string) {
  const slugs = [...withoutCode(text).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, index) => {
    const earlier = slugs.slice(0, index).filter((other) => other === slug).length;
    return earlier === 0 ? slug : `${slug}-${earlier}`;
  });
}

function brokenLinks(file: string, text: string) {
  return [...withoutCode(text).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)]
    .filter(([, path, anchor]) => {
      const target = path === '' ? file : join(dirname(file), path);
      if (!existsSync(target)) return true;
      return anchor !== undefined && !anchorsOf(readFileSync(target, 'utf8')).includes(anchor);
    })
    .map(([link]) => `${file}: ${link.slice(2, -1)}`);
}

test('every link leads to a file, and its anchor to a heading', () => {
  const files = [...pages.map(([file]) => file), 'CONTRIBUTING.md', ...filesIn('examples', '.md')];
  expect(files.flatMap((file) => brokenLinks(file, readFileSync(file, 'utf8')))).toEqual([]);
});

test('a link to no file or no heading is found', () => {
  const text = '[a](gone.md) [b](#gone) [c](store.md#gone) [d](store.md#backing-up) [e](https://example.org/#x)';
  expect(brokenLinks('docs/reference/running.md', text)).toEqual([
    'docs/reference/running.md: gone.md',
    'docs/reference/running.md: #gone',
    'docs/reference/running.md: store.md#gone',
  ]);
});
