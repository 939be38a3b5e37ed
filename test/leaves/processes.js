import { spawnSync } from 'node:child_process';

/** An orphan that has ended stays a zombie in a container that has no init. */
export function isRunning(pid) {
  return /^\s*[^\sZ]/.test(spawnSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' }).stdout);
}
