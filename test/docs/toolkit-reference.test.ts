// `npm run docs` writes the reference of the toolkit from its doc comments. This test fails when that is out of date.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { generatedPage, table } from './markdown.js';

const sourceOf = (file) => readFileSync(new URL(`../../src/toolkit/${file}.ts`, import.meta.url), 'utf8');

/** The doc comment of a name, up to its first tag. */
function commentOf(name, file) {
  const declared = new RegExp(`/\\*\\*((?:(?!\\*/)[^])*)\\*/\\nexport (?:[a-z*]+ )+${name}\\b`);
  const [, comment] = declared.exec(sourceOf(file)) ?? expect.unreachable(`${name} has no doc comment.`);
  return comment
    .replace(/^ \*/gm, '')
    .replace(/\{@link (\w+)\}/g, '`$1`')
    .split(/ @[a-z]/)[0]
    .trim();
}

function sectionsOf(file) {
  return sourceOf(file)
    .split('\n\n')
    .flatMap((part) => {
      const rows = [...part.matchAll(/\{([^}]*)\} from '(.*)\.js'/g)].flatMap(([, names, from]) =>
        names.match(/\w+(?=,| $)/g).map((name) => [`\`${name}\``, commentOf(name, from)]),
      );
      if (rows.length > 0) return table(['name', 'is or does'], rows);
      return part.includes('\n') ? [] : part.replace('//', '###');
    });
}

test('the reference of the toolkit says what each name is for', async () => {
  const page = generatedPage('Toolkit', 'the doc comments', [
    'These are for [plugins](../how-to/write-a-plugin.md). The declarations have their types. Only `missiontree/toolkit/node` needs Node.',
    ...['index', 'geometry', 'charts', 'node'].flatMap((file) => [
      `## missiontree/toolkit${file === 'index' ? '' : `/${file}`}`,
      ...sectionsOf(file),
    ]),
  ]);
  await expect(page).toMatchFileSnapshot('../../docs/reference/toolkit.md');
});
