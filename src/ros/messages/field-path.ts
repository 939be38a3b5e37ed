import { didYouMean } from '../../text/suggest.js';
import { ActionError } from '../../tree/failure.js';
import { isMessage, type RosMessage } from './layout.js';

/** The steps of a path such as `poses[0].position.x`. */
function stepsOf(path: string): string[] {
  return path
    .trim()
    .replace(/\[(-?\d+)\]/g, '.$1')
    .split('.');
}

/** The value at a path such as `pose.position.x` or `ranges[0]`. An index below 0 counts from the end. */
export function fieldAt(message: unknown, path: string): unknown {
  let value = message;
  for (const step of stepsOf(path)) {
    const names = isMessage(value) ? Object.keys(value) : [];
    const isList = (Array.isArray(value) || value instanceof Uint8Array) && /^-?\d+$/.test(step);
    if (isList) value = (value as unknown[]).at(Number(step));
    else value = names.includes(step) ? (value as RosMessage)[step] : undefined;
    if (value !== undefined) continue;
    const advice = didYouMean(step, names, names.length > 0 ? `There are: ${names.join(', ')}.` : '');
    throw new ActionError('no-such-field', `The message has no "${path}".${advice}`);
  }
  return value;
}

function merged(earlier: unknown, later: unknown): unknown {
  if (!isMessage(earlier) || !isMessage(later)) return later;
  const entries = new Map(Object.entries(earlier));
  for (const [name, value] of Object.entries(later)) entries.set(name, merged(entries.get(name), value));
  return Object.fromEntries(entries);
}

/** The message with these values at these paths, such as `['pose.position.x', 1]`. Undefined values are left out. */
export function messageFrom(fields: Iterable<readonly [path: string, value: unknown]>): RosMessage {
  let message: unknown = {};
  for (const [path, value] of fields) {
    if (value !== undefined)
      message = merged(
        message,
        path.split('.').reduceRight((inner, name) => ({ [name]: inner }), value),
      );
  }
  return message as RosMessage;
}
