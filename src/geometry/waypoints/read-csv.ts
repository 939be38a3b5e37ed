import { InputError, type Place } from '../../text/diagnostic.js';
import { parseNumber } from '../../text/number.js';
import { readFieldName } from '../field-names.js';
import type { Pose } from '../pose.js';
import { isUnit, poseOfFields, unknownField } from '../stated-pose.js';
import { delimiterOf, type Row, splitRows } from './table-rows.js';

/** One waypoint as it stands in a file. */
export interface WrittenWaypoint {
  /** @throws Error if it is no pose. */
  readonly read: () => Pose;
  readonly place: Place;
}

const MOST_TITLE_LINES = 1000;
const UNHEADED = [['x', 'y'], ['x', 'y', 'yaw'], 'x y z qx qy qz qw'.split(' ')];
/** The `#` of a comment, and a lead-in such as "Columns:". */
const MARK = /^ *#+ *(?:\w+: )?/;
const SPREADSHEET_ERROR = /^#(N\/A|[A-Z/0]+[!?]|#+)$/;
const SUM = /^(grand )?(total|sum|average):?$/i;

const badRow = ({ place }: Row, message: string): InputError => InputError.at(place, 'bad-row', message);

/**
 * Reads a table with commas, semicolons, tabs or spaces between its cells, as a spreadsheet or a person saves it.
 * A heading names the columns, in any order, also from within a comment. Without one they are `x, y, yaw`.
 */
export function readCsv(text: string, file: string): WrittenWaypoint[] {
  const lines = text.split('\n').map((line) => (/^\s*sep=.\s*$/.test(line) ? '' : line));
  const headingAt = findHeading(lines, file);
  if (headingAt !== undefined) {
    // A title, or anything else above a heading, is no part of the table.
    lines.fill('', 0, headingAt);
    lines[headingAt] = lines[headingAt].replace(MARK, '');
  }
  const delimiter = delimiterOf(lines[headingAt ?? lines.findIndex((line) => /^\s*[^#\s]/.test(line))] ?? '');
  // The quotes of a comment need not be closed.
  const table = lines.map((line) => (isComment(line, delimiter, file) ? '' : line));
  const rows = splitRows(table.join('\n'), delimiter, file);
  if (rows.length === 0) return [];

  const isHeaded = headingAt !== undefined || !rows[0].cells.some(isNumber);
  const body = rows.slice(isHeaded ? 1 : 0);
  const columns = isHeaded ? headedColumns(rows[0]) : unheadedColumns(body);
  const isText = columns.map(holdsText);
  refuseMarkedRows(body, isText[0]);
  refuseUnclearCommas(body, isText, delimiter);
  return body.map((row) => {
    const { place } = row;
    const cells = row.cells[columns.length]?.startsWith('#') ? row.cells.slice(0, columns.length) : row.cells;
    if (cells.length > columns.length) {
      const advice = delimiter === ',' ? 'Write decimals with a point.' : 'Remove what is too much, or head it.';
      throw badRow(row, `This row has ${cells.length} values for ${columns.length} columns. ${advice}`);
    }
    if (SUM.test(cells[0])) {
      throw badRow(row, `"${cells[0]}" looks like a spreadsheet's sum, not a place. Remove or rename it.`);
    }
    const fields = cells.flatMap((cell, i) => (cell ? [[columns[i], isText[i] ? cell : asNumberText(cell)]] : []));
    return { read: () => poseOfFields(Object.fromEntries(fields), 'file'), place };
  });
}

/** A comma that is still in a cell is a decimal comma. A comment may follow the number. */
function asNumberText(cell: string): string {
  const text = cell.split(' #', 1)[0].trim().replace('−', '-');
  return text.includes('.') ? text : text.replace(',', '.');
}

const isNumber = (cell: string): boolean => parseNumber(asNumberText(cell)) !== undefined;
const cellsOf = (line: string, delimiter: string, file: string): string[] =>
  splitRows(line, delimiter, file)[0]?.cells ?? [];

function holdsText(column: string): boolean {
  const { half, part = half ?? 'id' } = readFieldName(column) ?? {};
  return ['frame', 'name', 'id', 'note'].includes(part);
}

/** A line that begins with `#` is a comment unless it has the numbers of a waypoint, or errors in their place. */
function isComment(line: string, delimiter: string, file: string): boolean {
  if (!/^\s*#/.test(line)) return false;
  if (!/\d|#[A-Z]/.test(line)) return true;
  const cells = cellsOf(line, delimiter, file);
  const values = cells.filter((cell) => SPREADSHEET_ERROR.test(cell) || isNumber(cell.replace(/^#+/, '')));
  return values.length < 2 || values.length < cells.length / 3;
}

/** The last line above the first row of numbers that names x and y, or else a comment there that heads its cells. */
function findHeading(lines: readonly string[], file: string): number | undefined {
  let named: number | undefined;
  let above: { at: number; cells: string[]; delimiter: string } | undefined;
  for (const [at, line] of lines.slice(0, MOST_TITLE_LINES).entries()) {
    if (line.trim() === '') continue;
    const isMarked = MARK.test(line);
    const delimiter = delimiterOf(line.replace(MARK, ''));
    const cells = cellsOf(line.replace(MARK, ''), delimiter, file);
    if (!isMarked && cells.filter(isNumber).length >= 2 && (delimiter !== ' ' || cells.slice(1).every(isNumber))) {
      const headsIt = above?.delimiter === delimiter && above.cells.length === cells.length;
      return named ?? (headsIt ? above?.at : undefined);
    }
    const parts = cells.map((cell) => readFieldName(cell)?.part);
    const isProse = delimiter === ' ' && parts.filter(Boolean).length <= cells.length / 2;
    const isOutranked = isMarked && named !== undefined && !MARK.test(lines[named]);
    if (parts.includes('x') && parts.includes('y') && !isProse && !isOutranked) named = at;
    const looksLikeNames = !isProse && cells.every((cell) => /^\p{L}\S*( [([]\S+)?$/u.test(cell));
    above = isMarked && looksLikeNames ? { at, cells, delimiter } : undefined;
  }
  return named;
}

function headedColumns({ cells, place }: Row): string[] {
  const refuse = (message: string): InputError => InputError.at(place, 'bad-heading', message);
  // A first column with no heading, or with "#", counts the rows.
  const columns = cells.map((cell, i) => (i === 0 && /^#?$/.test(cell) ? '_' : cell));
  const parts = columns.map((column) => readFieldName(column)?.part);
  if (!parts.includes('x') || !parts.includes('y')) {
    const wanted = 'The first row must be x, y and yaw, in metres and radians, or a heading that names those columns';
    throw refuse(`${wanted}. This one has ${cells.slice(0, 10).join(', ')}.`);
  }
  const seen = new Set<string>();
  for (const [i, column] of columns.entries()) {
    if (column === '') throw refuse(`Column ${i + 1} has no heading. Name it, or remove it.`);
    if (!readFieldName(column)) throw refuse(unknownField('column', column));
    if (seen.has(column) && parts[i] !== 'note') throw refuse(`Two columns are headed "${column}". Rename one.`);
    seen.add(column);
  }
  return columns;
}

function unheadedColumns(rows: readonly Row[]): string[] {
  const row = rows.find(({ isMarked }) => !isMarked) ?? rows[0];
  const { cells } = row;
  const isNamed = ({ cells: [first] }: Row): boolean => !isNumber(first) && !/^#?[-+.\p{N} ]*$/u.test(first);
  // Three cells are also x, y and yaw, of which one x may be mistyped.
  const hasName = cells.length === 3 ? rows.length > 1 && rows.every(isNamed) : cells.length > 3 && isNamed(row);
  const fields = UNHEADED.find(({ length }) => length === cells.length - Number(hasName));
  const endsAsQuaternion = isUnit(...cells.slice(-4).map((cell) => Number(asNumberText(cell))));
  if (fields && (fields.length < 7 || endsAsQuaternion)) return hasName ? ['name', ...fields] : fields;
  const advice = 'Write x, y, yaw with decimal points, or add a heading that names the columns.';
  throw badRow(row, `It is not clear what the ${cells.length} values in this row are. ${advice}`);
}

/** `#2` is a name, unless other rows are called `1` and `3`. Any other such row may be one that was switched off. */
function refuseMarkedRows(rows: readonly Row[], beginsWithText: boolean): void {
  const isNumbered = !beginsWithText || rows.some(({ cells }) => /^\d+$/.test(cells[0]));
  const unclear = rows.find(({ isMarked, cells: [first] }) => {
    const isError = SPREADSHEET_ERROR.test(first) && !beginsWithText;
    return isMarked && !isError && (isNumbered || !/^#\d/.test(first));
  });
  if (!unclear) return;
  const keep = beginsWithText ? 'put its first cell in quotes' : 'remove the "#"';
  throw badRow(unclear, `This row begins with "#" but holds a waypoint. To keep it, ${keep}. To skip it, write "//".`);
}

/** `1,250` is a decimal only in a file that has no decimal points, and that shows it elsewhere or by its semicolons. */
function refuseUnclearCommas(rows: readonly Row[], isText: readonly boolean[], delimiter: string): void {
  const has = ({ cells }: Row, form: RegExp): boolean => cells.some((cell, i) => !isText[i] && form.test(cell));
  const any = (form: RegExp): boolean => rows.some((row) => has(row, form));
  const thousands = /^[+-]?[1-9]\d{0,2},\d{3}$/;
  const decimalComma = /^[+-]?(0,\d+|\d+,(\d{1,2}|\d{4,}))$/;
  const unclear = rows.find((row) => has(row, thousands));
  if (unclear && (any(/\.\d/) || (delimiter !== ';' && !any(decimalComma)))) {
    throw badRow(
      unclear,
      'A comma in this row may mark decimals or thousands. Write decimals with a point, and no other mark.',
    );
  }
  const grouped = rows.find((row) => has(row, /^[+-]?[1-9]\d{0,2}\.\d{3}$/));
  if (grouped && any(decimalComma)) {
    throw badRow(grouped, 'A point in this row may mark thousands, as the file has decimal commas. Use one mark only.');
  }
}
