import { parseNumber } from '../text/number.js';
import { didYouMean } from '../text/suggest.js';
import { type FieldName, readFieldName, type Unit, unitNamed } from './field-names.js';
import { wrapAngle } from './planar.js';
import type { Pose, Quaternion } from './pose.js';
import { type Fields, finite, isFields, isName, isNumeric, quote, unpack } from './pose-values.js';
import { ANY_ORIENTATION, normalizeQuaternion, quaternionFromRpy, quaternionFromYaw, yawOf } from './quaternion.js';

/** The fields of a pose that is written as a list, by its length. */
export const POSE_LISTS = listsOf('x y', 'x y yaw', 'x y z roll pitch yaw', 'x y z qx qy qz qw');
const LISTS = {
  whole: listsOf(...[...POSE_LISTS.values()].map((names) => names.join(' ')), 'stamp frame x y z qx qy qz qw'),
  position: listsOf('x y', 'x y z'),
  orientation: listsOf('x y z w'),
  angles: listsOf('roll pitch yaw'),
};
const USUAL_NAMES = ['position', 'orientation', 'yaw', 'theta', 'heading', 'roll', 'pitch', 'frame', 'frame_id'];
const MAY_BE_EMPTY = ['z', 'roll', 'pitch'];
const TURN = 2 * Math.PI;
const MOST_NESTING = 5;
/** Allows for numbers that were rounded to two decimals. */
const ROUNDING = 0.03;

function listsOf(...forms: string[]): ReadonlyMap<number, readonly string[]> {
  return new Map(forms.map((form) => form.split(' ')).map((names) => [names.length, names]));
}

/**
 * Who made a value. A person's text or file has no field without a meaning, and a `file` has no angle that is more
 * likely in degrees than in radians. A program's object may carry anything besides, unless that could be its heading.
 * So may a named place in a file, such as its floor or its kind, and `Warn` is told of each.
 */
export type Origin = 'program' | 'text' | 'file' | Warn;
export type Warn = (message: string) => void;

/** Whether a field of this name might say how to read the others, so that it cannot be passed over. */
export const mayQualify = (name: string): boolean =>
  /unit|deg|scale|offset|origin|frame|parent|relative|reference/i.test(name);

export const passedOver = (name: string): string => `${quote(name)} is passed over. To say so, call it "_${name}".`;

/** The message for a field or a column that no pose has. */
export function unknownField(kind: 'field' | 'column', name: string): string {
  if (/^\d+$/.test(name)) return `"${name}" is no ${kind} of a pose. Write decimals with a point.`;
  const advice = `Call a heading "yaw" or "yaw_deg". To have it passed over, call it "_${name}".`;
  return `A pose has no ${kind} ${quote(name)}.${didYouMean(name, USUAL_NAMES, advice)}`;
}

/** The pose that these fields state. Names decide what each is, and a unit in a name or after a number counts. */
export function poseOfFields(fields: Fields, origin: Origin): Pose {
  const stated = new StatedPose(origin);
  stated.addAll(fields, {}, 0);
  return stated.toPose();
}

/** Collects the parts of one pose, from fields at any depth. */
class StatedPose {
  /** In metres and radians, by `x`, `yaw`, `qw` and so on. */
  private readonly numbers: Record<string, number | undefined> = {};
  private readonly texts: { frame?: string; name?: string; id?: string } = {};
  /** An unknown field that is refused unless the pose states a heading. */
  private maybeHeading?: string;

  constructor(private readonly origin: Origin) {}

  private get takesRemarks(): boolean {
    return this.origin !== 'text' && this.origin !== 'file';
  }

  addAll(fields: Fields, outer: FieldName, depth: number): void {
    for (const key of Object.keys(fields)) {
      const value = fields[key];
      if (value === undefined || (value === null && depth === 0 && MAY_BE_EMPTY.includes(key))) continue;
      const name = depth < MOST_NESTING ? readFieldName(key) : undefined;
      if (!name || (this.takesRemarks && isWordFor(key, name, value))) this.addUnknown(key, fields, name);
      else {
        const meaning = { half: name.half ?? outer.half, part: name.part, unit: name.unit ?? outer.unit };
        this.add(key, meaning, value, depth);
      }
    }
  }

  private addUnknown(key: string, fields: Fields, name?: FieldName): void {
    const { origin } = this;
    // A "reading" or a "loading" is no slip, and a misspelt heading is caught as a number.
    const absent = USUAL_NAMES.filter((name) => name !== 'heading' && !(name in fields));
    const isPlace = typeof origin === 'function';
    if (!this.takesRemarks || didYouMean(key, absent) || (isPlace && mayQualify(key))) {
      throw new Error(unknownField('field', key));
    }
    const value = fields[key];
    const hasNumber = isPlace ? [value].flat().some(isNumeric) || isFields(value) : typeof value === 'number';
    if (hasNumber || (name && name.half !== 'position')) this.maybeHeading ??= key;
    if (isPlace) origin(passedOver(key));
  }

  private add(key: string, name: FieldName, value: unknown, depth: number): void {
    const { half, part, unit } = name;
    if (part === 'note') return;
    if (part === 'frame' || part === 'name' || part === 'id') this.addText(part, value);
    else if (part) this.addNumber(key, slotOf(name), unit, value);
    else if (isFields(value)) this.addAll(value, name, depth + 1);
    else if (Array.isArray(value) || `${value}`.includes(';')) this.addList(key, name, unpack(value), depth);
    else if (half === 'orientation') this.addNumber(key, 'yaw', unit, value);
    else if (!half) this.addText('id', value);
    else throw new Error(`${quote(key)} needs its numbers, not ${quote(value)}.`);
  }

  private addList(key: string, name: FieldName, values: Fields | unknown[], depth: number): void {
    const forms = LISTS[name.half ?? 'whole'];
    const names = Array.isArray(values) ? forms.get(values.length) : undefined;
    if (!names || !Array.isArray(values)) {
      const wanted = [...forms.values()].map((form) => form.join(';')).join(' or ');
      throw new Error(`${quote(key)} cannot be ${quote(values)}. Write ${wanted}.`);
    }
    this.addAll(Object.fromEntries(names.map((part, i) => [part, values[i]])), name, depth + 1);
  }

  /** A mere number, as an id, only counts the rows. */
  private addText(part: 'frame' | 'name' | 'id', value: unknown): void {
    if (part === 'id' ? !isName(value) : typeof value !== 'string' && typeof value !== 'number') return;
    const text = `${value}`.trim();
    const known = this.texts[part];
    if (part === 'frame' && known && text && known !== text) {
      throw new Error(`The pose is given in two frames, "${known}" and "${text}". Remove one.`);
    }
    if (text) this.texts[part] ??= text;
  }

  private addNumber(key: string, slot: string, namedUnit: Unit | undefined, value: unknown): void {
    const [, digits, suffix] = (typeof value === 'string' && /^([-+.\d]+) ?([a-z°]+)$/i.exec(value)) || [];
    const ownUnit = suffix ? unitNamed(suffix) : undefined;
    const unit = ownUnit ?? namedUnit;
    const measures = /^[xyz]$/.test(slot) ? 'length' : /^(roll|pitch|yaw)$/.test(slot) ? 'angle' : undefined;
    if (unit && (unit.measures !== measures || (namedUnit && namedUnit !== unit))) {
      throw new Error(`The unit of ${quote(key)}, with the value ${quote(value)}, does not fit it.`);
    }
    const number = finite(ownUnit ? (parseNumber(digits) ?? value) : value, key) * (unit?.size ?? 1);
    if (measures === 'angle' && !unit && Math.abs(number) > TURN + ROUNDING) this.doubtRadians(key, slot, number);
    const known = this.numbers[slot];
    if (known !== undefined && Math.abs(known - number) > ROUNDING) {
      throw new Error(`The pose has two values for ${slot}, the second as ${quote(key)}. Remove one.`);
    }
    this.numbers[slot] ??= number;
  }

  /** Sums of angles pass one turn, as 7.85 does. A round number, or one past two turns, is more likely in degrees. */
  private doubtRadians(key: string, slot: string, angle: number): void {
    const { origin } = this;
    if (origin === 'program' || origin === 'text') return;
    const advice = `Write ${angle}deg, or ${angle}rad if it is radians; or call the field "${slot}_deg".`;
    const doubt = `${key} is ${angle}, more than a whole turn in radians. ${advice}`;
    if (origin === 'file' || Number.isInteger(angle) || Math.abs(angle) > 2 * TURN + ROUNDING) throw new Error(doubt);
    origin(doubt);
  }

  toPose(): Pose {
    this.placeBareW();
    const { x, y, z = 0 } = this.numbers;
    if (x === undefined && y === undefined) {
      throw new Error('A pose needs "position" and "orientation", or "x", "y" and "yaw".');
    }
    const position = { x: finite(x, 'x'), y: finite(y, 'y'), z };
    const orientation = this.orientation();
    if (!orientation && this.maybeHeading) throw new Error(unknownField('field', this.maybeHeading));
    const { frame, id, name = id } = this.texts;
    return { position, orientation: orientation ?? ANY_ORIENTATION, ...(frame && { frame }), ...(name && { name }) };
  }

  /** In `x, y, z, w`, as goals on a floor are often noted, the last two are those of a quaternion. */
  private placeBareW(): void {
    const { numbers } = this;
    const { z, w, qz } = numbers;
    if (w === undefined) return;
    if (numbers.qw !== undefined || (qz === undefined && !isUnit(z ?? 0, w))) {
      throw new Error('It is not clear what "w" is. Call the parts of a quaternion qx, qy, qz and qw.');
    }
    numbers.qw = w;
    if (qz === undefined) [numbers.qz, numbers.z] = [z, 0];
  }

  private orientation(): Quaternion | undefined {
    const { roll, pitch, yaw, qx, qy, qz, qw } = this.numbers;
    const isTilted = roll !== undefined || pitch !== undefined;
    if ((qx ?? qy ?? qz ?? qw) === undefined) {
      if (isTilted) return quaternionFromRpy(roll ?? 0, pitch ?? 0, yaw ?? 0);
      return yaw === undefined ? undefined : quaternionFromYaw(yaw);
    }
    const parts = { x: qx ?? 0, y: qy ?? 0, z: qz ?? 0, w: qw ?? 0 };
    if (qw === undefined && !isUnit(parts.x, parts.y, parts.z)) {
      throw new Error('The quaternion has no w. Add it; or, if these are angles, call them roll, pitch and yaw.');
    }
    const quaternion = normalizeQuaternion(parts);
    const disagrees = isTilted
      ? !isSameTurn(quaternion, quaternionFromRpy(roll ?? 0, pitch ?? 0, yaw ?? 0))
      : yaw !== undefined && Math.abs(wrapAngle((yawOf(quaternion) ?? yaw + Math.PI) - yaw)) > ROUNDING;
    if (disagrees) throw new Error('The orientation and the yaw of this pose disagree. Remove one.');
    return quaternion;
  }
}

/** `direction: inbound` and `pos: left` have names that numbers of a pose may have, but are remarks. */
function isWordFor(key: string, { half, part }: FieldName, value: unknown): boolean {
  const isForNumbers = part === 'yaw' || (half !== undefined && !part);
  return isForNumbers && !/^(position|orientation|yaw|theta)$/.test(key) && isName(value) && !/\d/.test(value);
}

function slotOf({ half, part }: FieldName): string {
  const axis = 'xyzw'.indexOf(`${part}`);
  if (axis < 0 || !half || half === 'position') return `${part}`;
  return half === 'orientation' ? `q${part}` : ['roll', 'pitch', 'yaw', 'w'][axis];
}

/** Whether these parts have the length 1, but for rounding. */
export function isUnit(...parts: number[]): boolean {
  return Math.abs(Math.hypot(...parts) - 1) <= ROUNDING;
}

function isSameTurn(a: Quaternion, b: Quaternion): boolean {
  return Math.abs(a.x * b.x + a.y * b.y + a.z * b.z + a.w * b.w) >= Math.cos(ROUNDING / 2);
}
