export const cell = (text = '') => text.replace(/\s+/g, ' ').replaceAll('|', '\\|');

export const table = (heads: string[], rows: string[][]) =>
  [heads, ...rows]
    .map((row) => `| ${row.map(cell).join(' | ')} |`)
    .toSpliced(1, 0, `|${'---|'.repeat(heads.length)}`)
    .join('\n');

export const generatedPage = (title: string, source: string, parts: string[]) =>
  `${[`# ${title}`, `<!-- Generated from ${source} by npm run docs. -->`, ...parts].join('\n\n')}\n`;
