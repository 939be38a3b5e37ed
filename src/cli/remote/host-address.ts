// A host that serves HTTP notes its address in STORE-url. A command that finds the store in use goes there.
import { readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';

const noteOf = (store: string): string => `${realpathSync(store)}-url`;

/** Call it only while this process writes to the store. With no address, it removes the note. */
export function noteAddress(store: string, url: string | undefined): void {
  try {
    if (url === undefined) rmSync(noteOf(store), { force: true });
    else writeFileSync(noteOf(store), `${JSON.stringify({ pid: process.pid, url })}\n`);
  } catch {
    // The host runs all the same, and commands reach it with --url.
  }
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Undefined if there is no note, or if its host was killed: another may have its port by now. */
export function notedAddress(store: string): string | undefined {
  try {
    const { pid, url } = JSON.parse(readFileSync(noteOf(store), 'utf8'));
    return pid > 0 && isAlive(pid) && typeof url === 'string' ? url : undefined;
  } catch {
    return undefined;
  }
}
