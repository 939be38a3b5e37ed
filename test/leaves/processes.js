import { readFileSync } from 'node:fs';

/** An orphan that has ended stays a zombie in a container that has no init. */
export function isRunning(pid) {
  try {
    return !readFileSync(`/proc/${pid}/status`, 'utf8').includes('(zombie)');
  } catch {
    return false;
  }
}
