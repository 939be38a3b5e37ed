import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { decodeText } from '../text/decode.js';
import { InputError, messageOf } from '../text/diagnostic.js';

export interface ReadOptions {
  /** A larger file is refused without being read. */
  readonly maxBytes: number;
}

const STANDARD_INPUT = 0;
const CHUNK_BYTES = 1 << 16;

/**
 * The text of a file or a pipe, in whatever encoding and line ends it was saved with (see {@link decodeText}).
 *
 * @throws InputError if it is missing, a folder, unreadable, too large or not text.
 */
export function readText(path: string, options: ReadOptions): string {
  return decodeText(readBytes(path, options), path);
}

/**
 * The content of a file or a pipe.
 *
 * @throws InputError if it is missing, a folder, unreadable or too large.
 */
export function readBytes(path: string, { maxBytes }: ReadOptions): Buffer {
  // Standard input may be a socket, which cannot be opened again by its name.
  const isStandardInput = path === '/dev/stdin';
  try {
    const descriptor = isStandardInput ? STANDARD_INPUT : openSync(path, 'r');
    try {
      const bytes = readAtMost(descriptor, maxBytes);
      if (bytes) return bytes;
    } finally {
      if (!isStandardInput) closeSync(descriptor);
    }
  } catch (error) {
    throw readError(path, error);
  }
  const message = `The file is larger than the limit of ${formatSize(maxBytes)}. Check that it is the right file.`;
  throw InputError.at({ file: path }, 'too-large', message);
}

/** Undefined when there is more than the limit. A pipe tells no size, so the count decides. */
function readAtMost(descriptor: number, maxBytes: number): Buffer | undefined {
  const stats = fstatSync(descriptor);
  const size = stats.isFile() ? stats.size : 0;
  if (size > maxBytes) return undefined;
  let buffer = Buffer.allocUnsafe(Math.max(size + 1, CHUNK_BYTES));
  let length = 0;
  for (;;) {
    const count = readWhenReady(descriptor, buffer.subarray(length));
    if (count === 0) return buffer.subarray(0, length);
    length += count;
    if (length > maxBytes) return undefined;
    if (length === buffer.length) buffer = Buffer.concat([buffer], Math.min(2 * length, maxBytes + 1));
  }
}

/** An inherited pipe may be non-blocking. */
function readWhenReady(descriptor: number, into: Buffer): number {
  for (;;) {
    try {
      return readSync(descriptor, into);
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
  }
}

export function readError(file: string, error: unknown): InputError {
  switch (codeOf(error)) {
    case 'ENOENT':
    case 'ENOTDIR':
      return InputError.at({ file }, 'file-not-found', 'There is no such file. Check the path.');
    case 'EISDIR':
      return InputError.at({ file }, 'not-a-file', 'This is a folder. Give the path of a file.');
    case 'EACCES':
    case 'EPERM':
      return InputError.at({ file }, 'cannot-read', 'There is no permission to read this file.');
    default:
      return InputError.at({ file }, 'cannot-read', `The file cannot be read: ${messageOf(error)}`);
  }
}

function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? '';
}

function formatSize(bytes: number): string {
  for (const [unit, size] of Object.entries({ MiB: 2 ** 20, MB: 1e6, KiB: 2 ** 10, kB: 1e3 })) {
    if (bytes % size === 0) return `${bytes / size} ${unit}`;
  }
  return `${bytes} bytes`;
}
