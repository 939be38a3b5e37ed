import { showValue } from '../../text/show-value.js';
import { didYouMean } from '../../text/suggest.js';
import { isRecord } from '../json-port.js';

/** One step of a plan: a tree or a node, and what it is to do. */
export interface WorkerStep {
  readonly worker: string;
  readonly instruction: string;
}

/** A step that has run. */
export interface WorkerStepReport extends WorkerStep {
  readonly status: 'SUCCESS' | 'FAILURE';
  /** What the worker wrote to its key or port `result`. */
  readonly result?: unknown;
  /** Why it failed. */
  readonly reason?: string;
}

const LONGEST_PLAN = 1_000_000;

/** Reads `worker: instruction` lines. Numbers, bullets, bold names and code fences are passed over; prose is refused. */
export function parseLines(text: string): WorkerStep[] {
  if (text.length > LONGEST_PLAN) throw new RangeError(`The plan has more than ${LONGEST_PLAN} characters.`);
  return text.split(/\r\n?|\n/).flatMap((written, index) => {
    const line = written.trim();
    if (line === '' || line.startsWith('```')) return [];
    const bare = line.replace(/^(?:\d+[.)]|[-*•])\s+/, '').replace(/^(\*\*|`)([^*`:]+)(?:\1:|:\1)/, '$2:');
    const colon = bare.indexOf(':');
    if (colon < 1) throw new SyntaxError(`Line ${index + 1}, ${showValue(line)}, is not "worker: instruction".`);
    return { worker: bare.slice(0, colon).trim(), instruction: bare.slice(colon + 1).trim() };
  });
}

/** Throws unless every step is well formed and names a listed worker. */
export function checkSteps(steps: unknown, workers: readonly string[], stepsLeft: number): WorkerStep[] {
  if (!Array.isArray(steps))
    throw new TypeError(`The plan is ${showValue(steps)}, and neither text nor a list of steps.`);
  if (steps.length > stepsLeft)
    throw new RangeError(`The plan has ${steps.length} steps, and only ${stepsLeft} are left.`);
  return steps.map((step: unknown, index) => {
    const { worker, instruction } = isRecord(step) ? step : ({} as Record<string, unknown>);
    if (typeof worker !== 'string' || typeof instruction !== 'string') {
      throw new TypeError(`Step ${index + 1} needs a worker and an instruction, both as text.`);
    }
    if (workers.includes(worker)) return { worker, instruction };
    const advice = didYouMean(worker, workers, `The workers are ${workers.join(', ')}.`);
    throw new RangeError(`Step ${index + 1} names ${showValue(worker)}, which is no worker.${advice}`);
  });
}
