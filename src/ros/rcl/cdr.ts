/**
 * rclnodejs builds two trees of objects and native buffers for each message of a topic, which at the rate of TF and
 * odometry costs more than all the rest of a navigator. So topics are taken as bytes, and read here by their layouts.
 */
import { CdrReader } from '@foxglove/cdr';
import { type FieldLayout, isMessageType, type LayoutOf, type RosMessage } from '../messages/layout.js';

type Read = (reader: CdrReader) => unknown;

const NUMBERS = [
  'int8',
  'uint8',
  'int16',
  'uint16',
  'int32',
  'uint32',
  'int64',
  'uint64',
  'float32',
  'float64',
] as const;
const ALIASES: Readonly<Record<string, string>> = { byte: 'uint8', char: 'uint8' };

function itemReader(type: string, layoutOf: LayoutOf): Read | undefined {
  if (type === 'bool') return (reader) => reader.uint8() !== 0;
  if (type === 'string') return (reader) => reader.string();
  return isMessageType(type) ? messageReader(type, layoutOf) : undefined;
}

function fieldReader({ type, length }: FieldLayout, layoutOf: LayoutOf): Read | undefined {
  const count = (reader: CdrReader): number => length?.min || reader.sequenceLength();
  const number = NUMBERS.find((name) => name === (ALIASES[type] ?? type));
  if (number) return length ? (reader) => reader[`${number}Array`](count(reader)) : (reader) => reader[number]();
  const read = itemReader(type, layoutOf);
  return read && length ? (reader) => Array.from({ length: count(reader) }, () => read(reader)) : read;
}

function messageReader(type: string, layoutOf: LayoutOf): Read | undefined {
  const fields = [...(layoutOf(type)?.fields ?? [])].map(([name, field]) => ({
    name,
    read: fieldReader(field, layoutOf),
  }));
  if (!fields.every(({ read }) => read)) return undefined;
  return (reader) => {
    const message: Record<string, unknown> = {};
    for (const { name, read } of fields) message[name] = read?.(reader);
    // A message with no fields has one byte in their place.
    if (fields.length === 0) reader.uint8();
    return message;
  };
}

/** Undefined for a type with a `wstring`, which each DDS writes in its own way. */
export function cdrDecoder(type: string, layoutOf: LayoutOf): ((bytes: Uint8Array) => RosMessage) | undefined {
  const read = messageReader(type, layoutOf);
  return read && ((bytes) => read(new CdrReader(bytes)) as RosMessage);
}
