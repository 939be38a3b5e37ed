import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fstatSync,
  fsyncSync,
  openSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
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
  throw InputError.at({ file: path }, 'file-too-large', message);
}

/**
 * Replaces a file in one step, so that it holds either its old content or all of the new. A link is followed, and a
 * pipe or a device is written as it is.
 *
 * @throws InputError if it cannot be written.
 */
export function writeOutput(path: string, content: string | Uint8Array): void {
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (path === '/dev/stdout') process.stdout.write(content);
    else if (!existing) replaceFile(path, content);
    else if (!existing.isFile()) writeFileSync(path, content);
    else {
      accessSync(path, constants.W_OK);
      replaceFile(realpathSync(path), content, existing.mode);
    }
  } catch (error) {
    const causes: Record<string, string> = {
      ENOENT: `The folder "${dirname(path)}" does not exist. Create it, or choose another path.`,
      ENOTDIR: `"${dirname(path)}" is not a folder. Choose another path.`,
      EISDIR: 'This is a folder. Give the name of a file.',
      EACCES: 'There is no permission to write here. Choose another path.',
      EROFS: 'The disk is read-only. Choose another path.',
      ENOSPC: 'The disk is full. Free some space, or choose another path.',
    };
    const message = causes[codeOf(error)] ?? `The file cannot be written: ${messageOf(error)}`;
    throw InputError.at({ file: path }, 'cannot-write', message);
  }
}

function replaceFile(path: string, content: string | Uint8Array, mode?: number): void {
  const draft = join(dirname(path), `.missiontree-${crypto.randomUUID()}.tmp`);
  const descriptor = openSync(draft, 'wx');
  try {
    try {
      if (mode !== undefined) fchmodSync(descriptor, mode);
      writeFileSync(descriptor, content);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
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

function readError(file: string, error: unknown): InputError {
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
