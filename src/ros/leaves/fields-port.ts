import { createRequire } from 'node:module';
import { messageOf } from '../../text/diagnostic.js';
import { showValue } from '../../text/show-value.js';
import type { NodeContext } from '../../tree/context.js';
import { ActionError } from '../../tree/failure.js';
import { input } from '../../tree/ports/port.js';
import type { PortType } from '../../tree/ports/port-type.js';
import { messageFrom } from '../messages/field-path.js';
import { isMessage, type RosMessage } from '../messages/layout.js';

const LONGEST = 100_000;
const DEEPEST = 32;

/** Where the text said `{key}`. YAML reads that as a map of one key with no value. */
const KEY_MARK = '$key';

function refuseIfTooLarge(text: string): void {
  if (text.length > LONGEST) throw new RangeError(`It is over ${LONGEST} characters long. Pass it by the blackboard.`);
  let depth = 0;
  for (const [bracket] of text.matchAll(/[[\]{}]/g)) {
    depth += '[{'.includes(bracket) ? 1 : -1;
    if (depth > DEEPEST) throw new RangeError(`It is nested more than ${DEEPEST} deep.`);
  }
}

/** Every scalar stays text, so that the field which takes it decides what `007` is. */
function parseFields(text: string): RosMessage {
  refuseIfTooLarge(text);
  // Every command has these nodes, and few missions use them, so the parser is loaded on first use.
  const { parse } = createRequire(import.meta.url)('yaml') as typeof import('yaml');
  const body = text.trim().replace(/^json:/, '');
  const marked = body.replace(/"(?:[^"\\]|\\.)*"|'[^']*'|\{\s*(@?[\p{L}\p{N}_]+)\s*\}/gu, (match, key) =>
    key ? `{${KEY_MARK}: "${key}"}` : match,
  );
  try {
    const fields = parse(marked.startsWith('{') ? marked : `{${marked}}`, { schema: 'failsafe', logLevel: 'error' });
    const bare = Object.keys(fields).find((name) => fields[name] === null);
    if (bare === undefined) return fields;
    throw new Error(`"${bare}" has no value`);
  } catch (error) {
    const cause = messageOf(error).split(/ at line|\n/)[0];
    throw new TypeError(
      `${showValue(text)} is not a list of fields: ${cause}. Write it like "door: 3, speed: {speed}".`,
    );
  }
}

const fieldsType: PortType<RosMessage> = {
  name: 'fields',
  parse: parseFields,
  accept: (value) => (isMessage(value) ? value : undefined),
  format: (value) => JSON.stringify(value),
};

/** A port that takes a message: an object from the blackboard, or text such as `door: 3, pose.position.x: {x}`. */
export function fieldsInput(what: string) {
  return input(fieldsType, { optional: true, description: `${what}, such as \`door: 3, speed: {speed}\`.` });
}

function unset(port: string, key: unknown): ActionError {
  return new ActionError('unset-input', `The port "${port}" needs the key "${key}", which is not set.`);
}

/** The message that a `fieldsInput` stands for now. */
export function readFields(
  port: string,
  given: RosMessage | undefined,
  context: Pick<NodeContext, 'node' | 'blackboard'>,
): RosMessage {
  const written = context.node.attributes[port]?.trim();
  // `{order: 5}`, as the ros2 command takes it, looks like a reference to a key. No key has such a name.
  const fields = given ?? (written?.includes(':') ? parseFields(written) : undefined);
  // An empty goal is no safe guess for one that is missing.
  if (!fields && written) throw unset(port, written.replace(/[${}]/g, ''));

  function fill(value: unknown): unknown {
    if (Array.isArray(value)) return value.map(fill);
    if (!isMessage(value)) return value;
    if (!(KEY_MARK in value)) return messageFrom(Object.entries(value).map(([path, inner]) => [path, fill(inner)]));
    const stored = context.blackboard.get(`${value[KEY_MARK]}`);
    if (stored === undefined) throw unset(port, value[KEY_MARK]);
    return stored;
  }
  return fill(fields ?? {}) as RosMessage;
}
