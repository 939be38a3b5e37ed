import { spawn } from 'node:child_process';
import { InputError } from '../../text/diagnostic.js';
import type { PlanOptions } from '../planner.js';

export interface ProgramRun {
  /** The end of what it printed, on both streams. */
  readonly output: string;
  /** Null if a signal ended it. */
  readonly code: number | null;
  readonly timedOut: boolean;
}

const KEPT_OUTPUT = 8 * 2 ** 20;
const LONGEST_TIMEOUT = 2 ** 31 - 1;
/** The script is fixed: the limit, the program and its arguments reach it as parameters, never as code. */
const WITH_MEMORY_LIMIT = 'ulimit -v "$0" 2>/dev/null; exec "$@"';
const CANNOT_EXECUTE = [126, 127];

/** Runs a program in a process group of its own. When this settles, the whole group has been killed. */
export function runProgram(
  program: string,
  args: readonly string[],
  cwd: string,
  { signal, timeLimitMs = Infinity, maxMegabytes }: PlanOptions,
): Promise<ProgramRun> {
  signal?.throwIfAborted();
  const posix = process.platform !== 'win32';
  const limited = posix && maxMegabytes !== undefined;
  const [file, ...rest] = [
    ...(limited ? ['/bin/sh', '-c', WITH_MEMORY_LIMIT, `${Math.ceil(maxMegabytes * 1024)}`] : []),
    program,
    ...args,
  ];
  const child = spawn(file, rest, { cwd, detached: posix, stdio: ['ignore', 'pipe', 'pipe'] });
  const kill = () => {
    try {
      if (child.pid !== undefined) process.kill(posix ? -child.pid : child.pid, 'SIGKILL');
    } catch {
      // It has ended already.
    }
  };
  let output = '';
  let timedOut = false;
  let failure: Error | undefined;
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text: string) => {
      output = output.length > 2 * KEPT_OUTPUT ? output.slice(-KEPT_OUTPUT) + text : output + text;
    });
  }
  const expire = () => {
    timedOut = true;
    kill();
  };
  const timer = timeLimitMs <= LONGEST_TIMEOUT ? setTimeout(expire, timeLimitMs) : undefined;
  signal?.addEventListener('abort', kill);
  process.on('exit', kill);
  child.on('exit', kill).on('error', (error) => {
    failure = error;
  });
  return new Promise((resolve, reject) => {
    child.on('close', (code) => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', kill);
      process.off('exit', kill);
      if (signal?.aborted) reject(signal.reason);
      else if (failure || (limited && CANNOT_EXECUTE.includes(code ?? 0))) {
        const message = `The planner cannot be started (${failure?.message ?? output.trim()}). Install it, or give its path.`;
        reject(InputError.at({ file: program }, 'planner-not-found', message));
      } else resolve({ output, code, timedOut });
    });
  });
}
