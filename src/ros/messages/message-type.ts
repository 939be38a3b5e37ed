import { messageOf } from '../../text/diagnostic.js';
import { showValue } from '../../text/show-value.js';
import { didYouMean } from '../../text/suggest.js';
import { ActionError } from '../../tree/failure.js';
import { listOf, stringType } from '../../tree/ports/port-type.js';
import {
  type FieldLayout,
  isMessage,
  isMessageType,
  type LayoutOf,
  type MessageLayout,
  type RosMessage,
} from './layout.js';
import { fromPrimitive, toPrimitive } from './primitives.js';
import { SHORT_FORMS } from './short-forms.js';

const TEXT_LIST = listOf(stringType);

function itemsOf(value: unknown, { type }: FieldLayout): unknown[] {
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value as unknown[]);
  if (typeof value === 'string') return (isMessageType(type) ? listOf(stringType, '|') : TEXT_LIST).parse(value);
  throw new TypeError(`${showValue(value)} is not a list.`);
}

/**
 * A type of message, which checks what goes out and tidies what comes in. rclnodejs drops a misspelt field silently,
 * wraps a number that is out of range, and may end the process over a field of the wrong type.
 */
export class MessageType {
  readonly layout: MessageLayout;

  /** Throws `unknown-type` if the type is not installed. */
  constructor(
    type: string,
    private readonly layoutOf: LayoutOf,
  ) {
    this.layout = this.load(type);
  }

  has(field: string): boolean {
    return this.layout.fields.has(field);
  }

  /** The message as it can be sent. Throws `bad-message`, which names the field, if it does not fit. */
  encode(message: unknown): RosMessage {
    return this.encodeField(message, { type: this.layout.type }, this.layout, '') as RosMessage;
  }

  /** A message that arrived, with plain arrays (but for bytes) and numbers. */
  decode(message: RosMessage, layout = this.layout): RosMessage {
    const plain: Record<string, unknown> = {};
    for (const [name, { type, length }] of layout.fields) {
      const value = message[name];
      const decodeOne = isMessageType(type)
        ? (item: unknown) => this.decode(item as RosMessage, this.load(type))
        : (item: unknown) => fromPrimitive(item, type);
      if (value instanceof Uint8Array) plain[name] = Uint8Array.from(value);
      else plain[name] = length ? Array.from(value as unknown[], decodeOne) : decodeOne(value);
    }
    return plain;
  }

  private load(type: string): MessageLayout {
    const layout = this.layoutOf(type);
    if (layout) return layout;
    const name = type.replace(/_(Goal|Request)$/, '');
    const advice = `Check its spelling, and source the workspace that holds ${type.split('/')[0]}.`;
    throw new ActionError('unknown-type', `The type ${name} is not installed. ${advice}`);
  }

  private encodeField(value: unknown, field: FieldLayout, owner: MessageLayout, path: string): unknown {
    try {
      if (field.length) return this.encodeList(itemsOf(value, field), field, owner, path);
      if (!isMessageType(field.type)) return toPrimitive(value, field, owner);
      return this.encodeFields(SHORT_FORMS.get(field.type)?.(value) ?? value, this.load(field.type), path);
    } catch (error) {
      if (error instanceof ActionError) throw error;
      const what = path ? `The field ${path} (${field.type}) of ${this.layout.type}` : `The ${this.layout.type}`;
      throw new ActionError('bad-message', `${what} is wrong: ${messageOf(error)}`, { field: path });
    }
  }

  private encodeList(
    items: unknown[],
    { length, ...item }: FieldLayout,
    owner: MessageLayout,
    path: string,
  ): unknown[] {
    const { min = 0, max = Infinity } = length ?? {};
    if (items.length < min || items.length > max) {
      throw new RangeError(`It has ${items.length} items and takes ${min === max ? 'exactly' : 'at most'} ${max}.`);
    }
    return items.map((value, index) => this.encodeField(value, item, owner, `${path}[${index}]`));
  }

  private encodeFields(value: unknown, layout: MessageLayout, path: string): RosMessage {
    const names = (): string =>
      layout.fields.size > 0 ? `Its fields are ${[...layout.fields.keys()].join(', ')}.` : '';
    if (!isMessage(value)) throw new TypeError(`${showValue(value)} is not a map of fields. ${names()}`.trim());
    const encoded: Record<string, unknown> = {};
    for (const [name, given] of Object.entries(value)) {
      if (given === undefined) continue;
      const field = layout.fields.get(name);
      if (!field) throw new TypeError(`It has no field "${name}".${didYouMean(name, layout.fields.keys(), names())}`);
      encoded[name] = this.encodeField(given, field, layout, path ? `${path}.${name}` : name);
    }
    return encoded;
  }
}
