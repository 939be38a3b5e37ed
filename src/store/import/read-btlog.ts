import { closeSync, openSync, readSync } from 'node:fs';
import { XML_LIMITS } from '../../xml/parse-elements.js';
import { BTLOG } from '../export/btlog.js';
import { badLog, type LoggedSession, type LoggedTransition } from './logged-session.js';

const RECORDS_AT_ONCE = 8192;

/** Fewer bytes at the end of the file. */
export function readAt(descriptor: number, position: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  return bytes.subarray(0, readSync(descriptor, bytes, 0, length, position));
}

/** A record that a crash has cut short is left out. So are the zeros that a file system may leave in its place. */
function* recordsFrom(descriptor: number, start: number): Iterable<LoggedTransition> {
  const { recordBytes } = BTLOG;
  for (let position = start; ; position += recordBytes * RECORDS_AT_ONCE) {
    const bytes = readAt(descriptor, position, recordBytes * RECORDS_AT_ONCE);
    if (bytes.length < recordBytes) return;
    for (let at = 0; at + recordBytes <= bytes.length; at += recordBytes) {
      const uid = bytes.readUInt16LE(at + 6);
      if (uid > 0) yield { ms: bytes.readUIntLE(at, 6) / 1000, uid, status: bytes[at + 8] };
    }
  }
}

/** The one session of a file of `FileLogger2`. */
export function* readBtlog(file: string): Iterable<LoggedSession> {
  const descriptor = openSync(file, 'r');
  try {
    const cutOff = () => badLog(file, 'It ends before its tree does, so it holds no run.');
    const head = readAt(descriptor, BTLOG.magic.length, 5);
    if (head.length < 5) throw cutOff();
    if (head[0] !== BTLOG.protocol) throw badLog(file, `It has version ${head[0]} of the format. Only 1 is known.`);
    const [start, length] = [BTLOG.magic.length + 5, head.readUInt32LE(1)];
    if (length > XML_LIMITS.characters) throw badLog(file, `Its tree is over ${XML_LIMITS.characters} bytes.`);
    const bytes = readAt(descriptor, start, length + 8);
    if (bytes.length < length + 8) throw cutOff();
    yield {
      xml: bytes.toString('utf8', 0, length),
      startedAt: Number(bytes.readBigInt64LE(length)) / 1000,
      transitions: recordsFrom(descriptor, start + length + 8),
    };
  } finally {
    closeSync(descriptor);
  }
}
