import { InputError, type Place } from '../../text/diagnostic.js';
import { parseNumber } from '../../text/number.js';
import { didYouMean } from '../../text/suggest.js';

/** One waypoint as it stands in a file, not yet checked. */
export interface WrittenWaypoint {
  readonly value: unknown;
  readonly place: Place;
}

/** What a column may be headed, once it is in lower case with no unit and no punctuation, and the field that it fills. */
const HEADINGS = new Map(
  Object.entries({
    x: ['x', 'posx', 'positionx', 'posepositionx'],
    y: ['y', 'posy', 'positiony', 'posepositiony'],
    z: ['z', 'posz', 'positionz', 'posepositionz'],
    yaw: ['yaw', 'theta', 'heading', 'angle'],
    qx: ['qx', 'orientationx', 'poseorientationx'],
    qy: ['qy', 'orientationy', 'poseorientationy'],
    qz: ['qz', 'orientationz', 'poseorientationz'],
    qw: ['qw', 'orientationw', 'poseorientationw'],
    name: ['name', 'label'],
    frame: ['frame', 'frameid'],
  }).flatMap(([field, headings]) => headings.map((heading) => [heading, field] as const)),
);
const UNIT = /[\s_([]+(m|met(?:er|re)s?|rad(?:ians?)?|deg(?:rees?)?|°)[)\]]?$/;
const X_AND_Y = ['x', 'y'].map((name) => new RegExp(`(^|[,;\\t]) ?"?${name}"? ?([,;\\t]|$)`, 'i'));
const MOST_TITLE_LINES = 10;
const UNHEADED = [['x', 'y'], ['x', 'y', 'yaw'], 'x y z qx qy qz qw'.split(' ')];

interface Row {
  readonly cells: string[];
  readonly place: Place;
}

interface Column {
  /** Absent for a column that we have no use for. */
  readonly field?: string;
  readonly isInDegrees?: boolean;
}

/**
 * Reads a table with commas, semicolons, tabs or spaces between its cells, as a spreadsheet or a person saves it.
 * A heading names the columns, in any order. Without one they are `x, y, yaw`.
 */
export function readCsv(text: string, file: string): WrittenWaypoint[] {
  const lines = text.split('\n').map((line) => (/^\s*(#|sep=.\s*$)/.test(line) ? '' : line));
  // A title, or anything else above a heading, is no part of the table.
  const headingAt = lines.slice(0, MOST_TITLE_LINES).findIndex((line) => X_AND_Y.every((cell) => cell.test(line)));
  if (!lines.slice(0, Math.max(headingAt, 0)).some((line) => /^\s*[-+.\d]+[,;\s]+[-+.\d]/.test(line)))
    lines.fill('', 0, Math.max(headingAt, 0));
  const first = (lines.find((line) => line.trim() !== '') ?? '').replace(/"[^"]*"/g, '""').trim();
  const delimiter = [';', '\t', ','].find((sign) => first.replace(/,\t/g, ',').includes(sign)) ?? ' ';
  const rows = splitRows(lines.join('\n'), delimiter, file);
  if (rows.length === 0) return [];

  const hasHeading = !rows[0].cells.some((cell) => numberIn(cell) !== undefined);
  const columns = hasHeading ? headedColumns(rows[0]) : unheadedColumns(rows[0]);
  return rows.slice(hasHeading ? 1 : 0).map(({ cells, place }) => {
    if (cells.length > columns.length) {
      const advice = delimiter === ',' ? 'Write decimals with a point.' : 'Remove what is too much.';
      throw InputError.at(
        place,
        'bad-row',
        `This row has ${cells.length} values for ${columns.length} columns. ${advice}`,
      );
    }
    if (/^(grand )?(total|sum|average):?$/i.test(cells[0])) {
      throw InputError.at(
        place,
        'bad-row',
        `"${cells[0]}" looks like a spreadsheet's sum, not a place. Remove or rename it.`,
      );
    }
    const value: Record<string, unknown> = {};
    for (const [i, cell] of cells.entries()) {
      const { field, isInDegrees } = columns[i];
      if (!field || !cell) continue;
      const number = field === 'name' || field === 'frame' ? undefined : numberIn(cell);
      value[field] = number === undefined ? cell : isInDegrees ? (number * Math.PI) / 180 : number;
    }
    return { value, place };
  });
}

/** A comma that is still in a cell is a decimal comma. */
function numberIn(cell: string): number | undefined {
  return parseNumber(cell.replace(',', '.').replace('−', '-'));
}

function headedColumns({ cells, place }: Row): Column[] {
  const plain = cells.map((cell) => cell.toLowerCase().slice(0, 100));
  const headings = plain.map((cell) => cell.replace(UNIT, '').replace(/[^a-z]/g, ''));
  const columns = headings.map((heading, i) => ({
    field: HEADINGS.get(heading),
    isInDegrees: /^(deg|°)/.test(UNIT.exec(plain[i])?.[1] ?? ''),
  }));
  const fields = columns.flatMap(({ field }) => field ?? []);
  const refuse = (message: string): InputError => InputError.at(place, 'bad-heading', message);
  if (!fields.includes('x') || !fields.includes('y')) {
    throw refuse('The first row must be x, y and yaw, in metres and radians, or a heading that names those columns.');
  }
  const twice = fields.find((field, i) => fields.indexOf(field) < i);
  if (twice) throw refuse(`Two columns give ${twice}. Remove one.`);
  if (fields.includes('yaw') || fields.includes('qw')) return columns;
  for (const [i, heading] of headings.entries()) {
    const advice = columns[i].field ? '' : didYouMean(heading, ['yaw', 'theta', 'heading', 'yawdeg', 'yawrad']);
    if (advice) throw refuse(`No column is called "${cells[i]}". Call it "yaw", or "yaw_deg" for degrees.`);
  }
  return columns;
}

function unheadedColumns({ cells, place }: Row): Column[] {
  const hasName = cells.length > 3 && numberIn(cells[0]) === undefined;
  const fields = UNHEADED.find(({ length }) => length === cells.length - Number(hasName));
  if (fields) return [...(hasName ? ['name'] : []), ...fields].map((field) => ({ field }));
  const advice = 'Write x, y, yaw with decimal points, or add a heading that names the columns.';
  throw InputError.at(place, 'bad-row', `It is not clear what the ${cells.length} values in this row are. ${advice}`);
}

/** Rows that hold anything, without their empty cells at the end. A cell in quotes may hold any character. */
function splitRows(text: string, delimiter: string, file: string): Row[] {
  const blank = delimiter === '\t' ? ' ' : '[ \\t]';
  const end = delimiter === ' ' ? ' \\t' : delimiter;
  const cell = new RegExp(`${blank}*(?:"([^"]*(?:""[^"]*)*)"|([^${end}\\n]*))[^${end}\\n]*([${end}\\n]|$)`, 'y');
  const rows: Row[] = [];
  for (let line = 1; cell.lastIndex < text.length; line++) {
    const row: Row = { cells: [], place: { file, line } };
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
