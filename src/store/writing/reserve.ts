import { randomBytes } from 'node:crypto';
import { rmSync, statSync, writeFileSync } from 'node:fs';

const RESERVE_BYTES = 256 * 1024;

/** Room on the disk that is kept for recording stops and cleanups when the rest is full. */
export interface Reserve {
  /** Sets the room aside, unless it is already. Throws if there is none. */
  keep(): void;
  release(): void;
}

/** A reserve in the file STORE-reserve. */
export function reserveBeside(store: string): Reserve {
  const file = `${store}-reserve`;
  return {
    keep() {
      if (statSync(file, { throwIfNoEntry: false })?.size === RESERVE_BYTES) return;
      // Random bytes, since a file system that compresses would keep no room for zeros.
      writeFileSync(file, randomBytes(RESERVE_BYTES));
    },
    release: () => rmSync(file, { force: true }),
  };
}
