// Values with functions in them, for a worker. The functions stay on the lender's thread, and are called there.
import { MessageChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { type Diagnostic, InputError, messageOf } from '../text/diagnostic.js';
import { jsonOf } from '../tree/later.js';
import { inSlices } from '../tree/slices.js';

/** What is sent to the worker. Its `port` must be transferred. */
export interface Loan<T> {
  readonly value: T;
  readonly port: MessagePort;
  /** Its one number is 1 when an answer is on the port. */
  readonly signal: Int32Array;
}

/** In the place of a function, or of one of the objects that both threads have. */
type Reference = { readonly $call: number } | { readonly $shared: number };

type Answer = { value: unknown } | { diagnostics: readonly Diagnostic[] } | { message: string };

const jsonGivers = new WeakSet<object>();

/** Marks a function whose results are unchanging JSON data, and may be large. A loan sends them in slices. */
export function givingJson<F extends (...args: never[]) => unknown>(call: F): F {
  jsonGivers.add(call);
  return call;
}

/** A copy in which `replace` has had its say on each part. What was one object stays one. */
function mapDeep(root: unknown, replace: (part: unknown) => unknown): unknown {
  const copies = new Map<unknown, unknown>();
  const copy = (value: unknown): unknown => {
    if (typeof value === 'symbol') return String(value);
    if (value === null || (typeof value !== 'object' && typeof value !== 'function')) return value;
    if (copies.has(value)) return copies.get(value);
    const replaced = replace(value);
    if (replaced !== undefined) return copies.set(value, replaced).get(value);
    const made = Array.isArray(value) ? [] : {};
    copies.set(value, made);
    for (const [key, inner] of Object.entries(value)) Reflect.set(made, key, copy(inner));
    return made;
  };
  return copy(root);
}

function answerOf(call: () => unknown): Answer {
  try {
    return { value: call() };
  } catch (error) {
    return error instanceof InputError ? { diagnostics: error.diagnostics } : { message: messageOf(error) };
  }
}

/**
 * Lends a value of plain objects, lists and functions. The functions must be quick and synchronous, need no `this`, and
 * take data. Lend what is large through `givingJson`, or as many functions that each give a part.
 * Call `end` when the worker is done.
 *
 * @param shared Objects that the worker has too, in the same order, and that must keep their identity.
 */
export function lend<T>(value: T, shared: readonly unknown[] = []): { loan: Loan<T>; end(): void } {
  const { port1: own, port2: port } = new MessageChannel();
  const signal = new Int32Array(new SharedArrayBuffer(4));
  const functions: unknown[] = [];
  const pack = (whole: unknown): unknown =>
    mapDeep(whole, (part): Reference | undefined => {
      if (typeof part === 'function') return { $call: functions.push(part) - 1 };
      return shared.includes(part) ? { $shared: shared.indexOf(part) } : undefined;
    });
  own.on('message', async ({ index, args }: { index: number; args: unknown[] }) => {
    const call = functions[index] as (...args: unknown[]) => unknown;
    const given = answerOf(() => call(...args));
    const isJson = jsonGivers.has(call) && 'value' in given && given.value !== undefined;
    const answer = isJson ? { json: await inSlices(jsonOf(given.value)) } : given;
    // One that has functions in it cannot be sent as it is, so they are lent too.
    const send = (message: unknown) => own.postMessage(message);
    let failure = answerOf(() => send(answer));
    if ('message' in failure && 'value' in answer) failure = answerOf(() => send({ lent: pack(answer.value) }));
    if ('message' in failure) send(failure);
    Atomics.store(signal, 0, 1);
    Atomics.notify(signal, 0);
  });
  return { loan: { value: pack(value) as T, port, signal }, end: () => own.close() };
}

/** In the worker: the value, with functions that wait for the lender's answer. One that was given the same text is not asked again. */
export function borrow<T>({ value, port, signal }: Loan<T>, shared: readonly unknown[] = []): T {
  const ask = (index: number, args: unknown[]): Answer => {
    Atomics.store(signal, 0, 0);
    port.postMessage({ index, args });
    // The notice of the answer before may come only now.
    while (Atomics.load(signal, 0) === 0) Atomics.wait(signal, 0, 0);
    const answer: Answer | { lent: unknown } | { json: string } = receiveMessageOnPort(port)?.message;
    if ('json' in answer) return { value: JSON.parse(answer.json) };
    return 'lent' in answer ? { value: unpack(answer.lent) } : answer;
  };
  const remote = (index: number) => {
    const answers = new Map<string | undefined, Answer>();
    return (...args: unknown[]): unknown => {
      const key = args.every((arg) => typeof arg === 'string') ? JSON.stringify(args) : undefined;
      const answer = answers.get(key) ?? ask(index, args);
      if (key !== undefined) answers.set(key, answer);
      if ('value' in answer) return answer.value;
      throw 'diagnostics' in answer ? new InputError(answer.diagnostics) : new Error(answer.message);
    };
  };
  const unpack = (whole: unknown): unknown =>
    mapDeep(whole, (part) => {
      const reference = part as Reference;
      if ('$shared' in reference) return shared[reference.$shared];
      return '$call' in reference ? remote(reference.$call) : undefined;
    });
  return unpack(value) as T;
}
