import type { Ports } from './port.js';

/** Where the value of one output port goes. */
export interface Sink {
  /** What its key holds now. */
  readonly value: unknown;
  write(value: unknown): void;
}

export const NOWHERE: Sink = { value: undefined, write() {} };

/** Makes the `outputs` object of a node from its sinks, in the order of `outputNames`. */
export type OutputWriter = new (sinks: readonly Pick<Sink, 'write'>[]) => Record<string, unknown>;

export function outputNames(ports: Ports): string[] {
  return Object.keys(ports).filter((name) => ports[name].direction !== 'input');
}

const SINKS = Symbol('sinks');

/** A class with a setter for each output port. It takes no other property, so a misspelt port throws. */
export function outputWriter(ports: Ports): OutputWriter {
  class Outputs {
    [name: string]: unknown;
    readonly [SINKS]: readonly Pick<Sink, 'write'>[];

    constructor(sinks: readonly Pick<Sink, 'write'>[]) {
      this[SINKS] = sinks;
      Object.preventExtensions(this);
    }
  }
  for (const [index, name] of outputNames(ports).entries()) {
    Object.defineProperty(Outputs.prototype, name, {
      set(this: Outputs, value: unknown) {
        this[SINKS][index].write(value);
      },
    });
  }
  return Outputs;
}
