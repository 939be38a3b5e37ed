// Long computations on a thread of their own. The job's module calls `serveJob`, and its user `runInWorker`.
import { constants, getPriority, setPriority } from 'node:os';
import { type MessagePort, parentPort, Worker } from 'node:worker_threads';
import { type Diagnostic, InputError } from '../text/diagnostic.js';

/** How to run a job in a worker. */
export interface WorkerOptions<Progress> {
  /** Kills the worker; the call rejects at once with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Milliseconds of wall time, after which the worker is killed. */
  readonly timeLimitMs?: number;
  /** Megabytes of heap. Typed arrays lie outside it: a job that grows them must count them itself. */
  readonly maxMegabytes?: number;
  readonly onProgress?: (progress: Progress) => void;
  /** The ports in the input. */
  readonly transfer?: readonly MessagePort[];
}

/** A worker was killed for going over a limit. */
export class WorkerLimitError extends Error {
  override readonly name = 'WorkerLimitError';

  constructor(readonly limit: 'time' | 'memory') {
    super(`The computation ran out of ${limit}.`);
  }
}

type Message<Output, Progress> =
  | { readonly progress: Progress }
  | { readonly output: Output; readonly bytesInUse: number }
  | { readonly diagnostics: readonly Diagnostic[] }
  | { readonly error: unknown };

/** A worker that has done a small job waits this long for another, which then needs no start-up. */
const IDLE_TIME = 10_000;
const SMALL_JOB_BYTES = 48 * 2 ** 20;
const LONGEST_TIMEOUT = 2 ** 31 - 1;

const idle = new Map<string, { worker: Worker; expiry: NodeJS.Timeout }>();

function hire(key: string, module: URL, maxMegabytes: number | undefined): Worker {
  const waiting = idle.get(key);
  if (waiting) {
    idle.delete(key);
    clearTimeout(waiting.expiry);
    waiting.worker.ref();
    return waiting.worker;
  }
  const resourceLimits = maxMegabytes === undefined ? {} : { maxOldGenerationSizeMb: maxMegabytes };
  // The parent's flags, such as --input-type, are not meant for this module.
  const worker = new Worker(module, { execArgv: [], resourceLimits });
  const forget = () => idle.get(key)?.worker === worker && idle.delete(key);
  return worker.on('error', forget).on('exit', forget);
}

function keep(key: string, worker: Worker): void {
  const dismiss = () => {
    if (idle.get(key)?.worker === worker) idle.delete(key);
    void worker.terminate();
  };
  idle.set(key, { worker, expiry: setTimeout(dismiss, IDLE_TIME).unref() });
  worker.unref();
}

/**
 * Runs the job that `module` serves. Input, progress and output must survive `structuredClone`. Rejects with what the
 * job threw (an `InputError` stays one), the signal's reason, or a `WorkerLimitError`.
 */
export async function runInWorker<Input, Output, Progress = never>(
  module: URL,
  input: Input,
  { signal, timeLimitMs = Infinity, maxMegabytes, onProgress, transfer }: WorkerOptions<Progress> = {},
): Promise<Output> {
  signal?.throwIfAborted();
  const key = `${maxMegabytes} ${module}`;
  const worker = hire(key, module, maxMegabytes);
  let reusable = false;
  let unlisten = () => {};
  try {
    return await new Promise<Output>((resolve, reject) => {
      const onAbort = () => reject(signal?.reason);
      const onExit = (code: number) => reject(new Error(`The worker ended with code ${code} and no result.`));
      const onError = (error: NodeJS.ErrnoException) =>
        reject(error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? new WorkerLimitError('memory') : error);
      const onMessage = (message: Message<Output, Progress>) => {
        try {
          if ('progress' in message) onProgress?.(message.progress);
          else if ('diagnostics' in message) reject(new InputError(message.diagnostics));
          else if ('error' in message) reject(message.error);
          else {
            reusable = message.bytesInUse < SMALL_JOB_BYTES;
            resolve(message.output);
          }
        } catch (error) {
          reject(error);
        }
      };
      const timer =
        timeLimitMs <= LONGEST_TIMEOUT
          ? setTimeout(() => reject(new WorkerLimitError('time')), timeLimitMs)
          : undefined;
      signal?.addEventListener('abort', onAbort);
      worker.on('message', onMessage).on('error', onError).on('exit', onExit);
      unlisten = () => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', onAbort);
        worker.off('message', onMessage).off('error', onError).off('exit', onExit);
      };
      worker.postMessage(input, transfer);
    });
  } finally {
    unlisten();
    if (reusable && !idle.has(key)) keep(key, worker);
    else void worker.terminate();
  }
}

/** Lets the thread that ticks have a core first. Only Linux gives each thread a priority of its own. */
function giveWay(): void {
  if (process.platform === 'linux') setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
}

/** Makes this module a job for `runInWorker`. One worker may run it many times, so it must keep nothing between runs. */
export function serveJob<Input, Output, Progress = never>(
  job: (input: Input, report: (progress: Progress) => void) => Output | Promise<Output>,
): void {
  const port = parentPort;
  if (!port) throw new Error('This module is a job: start it with runInWorker.');
  giveWay();
  const send = (message: Message<Output, Progress>) => port.postMessage(message);
  port.on('message', async (input: Input) => {
    try {
      const output = await job(input, (progress) => send({ progress }));
      const { heapUsed, arrayBuffers } = process.memoryUsage();
      send({ output, bytesInUse: heapUsed + arrayBuffers });
    } catch (error) {
      send(error instanceof InputError ? { diagnostics: error.diagnostics } : { error });
    }
  });
}
