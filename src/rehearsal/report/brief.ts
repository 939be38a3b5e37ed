import type { Pose } from '../../geometry/pose.js';
import { yawOf } from '../../geometry/quaternion.js';
import { showValue } from '../../text/show-value.js';

const LONGEST_LIST = 4;
const LONGEST_TEXT = 48;

const rounded = (value: number): number => Number(value.toFixed(3)) || Number(value.toPrecision(3));

function isPose(value: object): value is Pose {
  const { position, orientation } = value as Partial<Pose>;
  return typeof position?.x === 'number' && typeof position.y === 'number' && typeof orientation?.w === 'number';
}

function poseText({ position: { x, y, z }, orientation }: Pose): string {
  const yaw = z ? undefined : yawOf(orientation);
  const parts = yaw === undefined ? { x, y, z } : { x, y, yaw };
  return `(${Object.entries(parts)
    .map(([name, part]) => `${name} ${Number(part?.toFixed(2))}`)
    .join(', ')})`;
}

/** A port's value for a line of the timeline: a pose by its coordinates, and a long list by its length. */
export function brief(value: unknown, depth = 0): string {
  if (typeof value === 'number') return String(rounded(value));
  if (typeof value !== 'object' || value === null) return showValue(value, LONGEST_TEXT);
  if (isPose(value)) return poseText(value);
  if (Array.isArray(value)) {
    const isShort = value.length <= LONGEST_LIST && depth < 2;
    return `[${isShort ? value.map((item) => brief(item, depth + 1)).join(', ') : `${value.length} items`}]`;
  }
  if (Object.getPrototypeOf(value) !== Object.prototype) return showValue(value, LONGEST_TEXT);
  const entries = Object.entries(value).filter(([, inner]) => inner !== undefined);
  if (entries.length > LONGEST_LIST || depth > 0) return '{…}';
  return `{${entries.map(([key, inner]) => `${key}: ${brief(inner, depth + 1)}`).join(', ')}}`;
}
