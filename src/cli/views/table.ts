import { printable } from '../terminal.js';

/** Prints rows under a header, in columns. Numbers are set to the right. */
export function printTable(header: readonly string[], rows: readonly (readonly (string | number)[])[]): void {
  const cells = [header, ...rows].map((row) => row.map((cell) => printable(String(cell))));
  const widths = header.map((_, column) => cells.reduce((most, row) => Math.max(most, row[column].length), 0));
  const pad = (cell: string, column: number) =>
    typeof rows[0]?.[column] === 'number' ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  console.log('%s', cells.map((row) => row.map(pad).join('  ').trimEnd()).join('\n'));
}
