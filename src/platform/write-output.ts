import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError, messageOf } from '../text/diagnostic.js';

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
    const message =
      causes[(error as NodeJS.ErrnoException).code ?? ''] ?? `The file cannot be written: ${messageOf(error)}`;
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
