/** What the name of a column or of a field says about a pose: `x`, `pose_x`, `Yaw (°)`, `rotW`, `position_mm`. */

export interface Unit {
  readonly measures: 'length' | 'angle';
  /** In metres or radians. */
  readonly size: number;
}

export type Part = 'x' | 'y' | 'z' | 'w' | 'roll' | 'pitch' | 'yaw' | 'frame' | 'name' | 'id' | 'note';

export interface FieldName {
  /** Which half of a pose it belongs to, if it says. */
  readonly half?: 'position' | 'orientation' | 'angles';
  /** Absent in the name of something that holds other fields, such as `pose` or `position`. */
  readonly part?: Part;
  readonly unit?: Unit;
}

const length = (size: number): Unit => ({ measures: 'length', size });
const angle = (size: number): Unit => ({ measures: 'angle', size });

/** Each table maps a pattern of spellings to their meaning. */
const UNITS: Record<string, Unit> = {
  'm|met(?:er|re)s?': length(1),
  'cm|centimet(?:er|re)s?': length(0.01),
  'mm|millimet(?:er|re)s?': length(0.001),
  'ft|feet': length(0.3048),
  'in|inch(?:es)?': length(0.0254),
  'rads?|radians?': angle(1),
  '°|degs?|degrees?': angle(Math.PI / 180),
};
const HALVES: Record<string, FieldName['half']> = {
  'position|pos|translation|coordinates?|coords?|xyz|xy|p': 'position',
  'orientation|orient|ori|rotation|rot|quaternion|quat|q|o': 'orientation',
  'rpy|euler': 'angles',
};
const PARTS: Record<string, Part> = {
  x: 'x',
  y: 'y',
  z: 'z',
  w: 'w',
  roll: 'roll',
  pitch: 'pitch',
  'yaw|theta|th|θ|heading|angle|direction': 'yaw',
  'frameid|frame': 'frame',
  'name|label': 'name',
  id: 'id',
  'notes?|comments?|remarks?|description|index|idx|number|no|nr|seq|(?:time)?stamp|stampedat|covariance|childframeid':
    'note',
};
const OWNERS = 'field|header|pose|transform|waypoint|wp|point|goal|target|location|map';

const anyOf = (table: object): string => Object.keys(table).join('|');
const NAME = new RegExp(
  `^(?:${OWNERS})*(${anyOf(HALVES)})?(?:(${anyOf(PARTS)})(?:pos|position|coord|coordinate|angle)?)?(?:(?:in)?(${anyOf(UNITS)}))?$`,
);

function lookUp<T>(table: Record<string, T>, spelling: string | undefined): T | undefined {
  if (spelling === undefined) return undefined;
  return Object.entries(table).find(([pattern]) => new RegExp(`^(?:${pattern})$`).test(spelling))?.[1];
}

export function unitNamed(spelling: string): Unit | undefined {
  return lookUp(UNITS, spelling.toLowerCase());
}

const LONGEST_NAME = 100;
const MOST_REMEMBERED = 1000;
const remembered = new Map<string, FieldName | undefined>();

/** Undefined for a name that says nothing which we know. One that begins with `_` is a note. */
export function readFieldName(name: string): FieldName | undefined {
  if (name.length > LONGEST_NAME) return undefined;
  if (!remembered.has(name)) {
    if (remembered.size >= MOST_REMEMBERED) remembered.clear();
    remembered.set(name, parse(name));
  }
  return remembered.get(name);
}

function parse(name: string): FieldName | undefined {
  // `rostopic echo -p` heads its first column "%time".
  if (name.startsWith('_') || name === '%time') return { part: 'note' };
  const letters = name.toLowerCase().replace(/[^\p{L}\d°]/gu, '');
  const [whole, half, part, unit] = NAME.exec(letters.replace('º', '°')) ?? [];
  if (!whole || whole === unit || (half?.length === 1 && part?.length !== 1)) return undefined;
  return { half: lookUp(HALVES, half), part: lookUp(PARTS, part), unit: lookUp(UNITS, unit) };
}
