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

/** A message whose fields are still being gathered. */
class Draft extends Map<string, unknown> {
  /** A later value replaces an earlier one, but two messages are merged. */
  merge(name: string, value: unknown): void {
    if (!isMessage(value) || !isMessage(this.get(name))) this.set(name, value);
    else for (const [inner, each] of Object.entries(value)) this.below(name).merge(inner, each);
  }

  below(name: string): Draft {
    const held = this.get(name);
    if (held instanceof Draft) return held;
    const draft = new Draft(isMessage(held) ? Object.entries(held) : []);
    this.set(name, draft);
    return draft;
  }

  toMessage(): RosMessage {
    return Object.fromEntries([...this].map(([name, held]) => [name, held instanceof Draft ? held.toMessage() : held]));
  }
}

/** The message with these values at these paths, such as `['pose.position.x', 1]`. Undefined values are left out. */
export function messageFrom(fields: Iterable<readonly [path: string, value: unknown]>): RosMessage {
  const message = new Draft();
  for (const [path, value] of fields) {
    const names = path.split('.');
    const last = names.pop() as string;
    if (value !== undefined) names.reduce((draft, name) => draft.below(name), message).merge(last, value);
  }
  return message.toMessage();
}
