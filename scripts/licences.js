import { readdirSync, readFileSync } from 'node:fs';

/** The licences of the packages that these bundled files come from, as one text. */
export function licencesOf(files) {
  const packages = new Set(files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const licenceOf = (folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    if (file) return readFileSync(`${folder}/${file}`, 'utf8').trim();
    const { license, author } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    return `${license}, by ${author.name ?? author}`;
  };
  return [...packages]
    .sort()
    .map((folder) => `${folder.split('node_modules/').at(-1)}\n\n${licenceOf(folder)}\n`)
    .join('\n\n');
}
