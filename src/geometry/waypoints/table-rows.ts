import type { Place } from '../../text/diagnostic.js';

export interface Row {
  readonly cells: string[];
  readonly place: Place;
  /** Whether it begins with a `#` that is not in quotes. It may be a comment, a heading or a waypoint. */
  readonly isMarked: boolean;
}

/** What parts the cells of this line. */
export function delimiterOf(line: string): string {
  const plain = line.replace(/"[^"]*"/g, '""').replace(/,\t/g, ',');
  return [';', '\t', ','].find((sign) => plain.trim().includes(sign)) ?? ' ';
}

/** Rows that hold anything, without their empty cells at the end. A cell in quotes may hold any character. */
export function splitRows(text: string, delimiter: string, file: string): Row[] {
  const blank = delimiter === '\t' ? ' ' : '[ \\t]';
  const end = delimiter === ' ' ? ' \\t' : delimiter;
  const cell = new RegExp(`${blank}*(?:"([^"]*(?:""[^"]*)*)"|([^${end}\\n]*))[^${end}\\n]*([${end}\\n]|$)`, 'y');
  const mark = /[ \t]*#/y;
  const rows: Row[] = [];
  for (let line = 1; cell.lastIndex < text.length; line++) {
    mark.lastIndex = cell.lastIndex;
    const row: Row = { cells: [], place: { file, line }, isMarked: mark.test(text) };
    for (let after = delimiter; after !== '\n' && after !== ''; ) {
      const [, quoted, bare, next] = cell.exec(text) as RegExpExecArray;
      row.cells.push((quoted?.replaceAll('""', '"') ?? bare).trim());
      if (quoted) line += quoted.split('\n').length - 1;
      after = next;
    }
    while (row.cells.at(-1) === '') row.cells.pop();
    if (row.cells.length > 0) rows.push(row);
  }
  return rows;
}
