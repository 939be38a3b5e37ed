import type { PortDirection } from '../definition.js';
import {
  booleanType,
  choiceType,
  integerType,
  listOf,
  numberType,
  type PortType,
  type Range,
  stringType,
  unknownType,
} from './port-type.js';

/** What can be said about any port. */
export interface PortOptions<T> {
  readonly description?: string;
  /** The input's value when the attribute is absent or its key is unset. */
  readonly default?: T;
  /** Lets an input without a default be undefined. */
  readonly optional?: boolean;
  /** The blackboard key that the port uses when the attribute is absent. */
  readonly key?: string;
  /**
   * Whether an input whose `key` is unset takes it from the nearest caller that has it, so that one attribute on a
   * subtree holds for all below it. If another key is named for it on the way, that key must be set.
   */
  readonly inherited?: boolean;
}

/** One port of a type of node. `Optional` tells whether the node may find it undefined. */
export interface Port<T = unknown, Direction extends PortDirection = PortDirection, Optional extends boolean = boolean>
  extends Omit<PortOptions<T>, 'optional'> {
  readonly direction: Direction;
  readonly type: PortType<T>;
  readonly optional: Optional;
}

/** The ports of a type of node, by name. */
export type Ports = Readonly<Record<string, Port>>;

/** The values that a node with these ports reads. */
export type Inputs<P extends Ports> = {
  readonly [Name in keyof P as P[Name]['direction'] extends 'output' ? never : Name]:
    | ReturnType<P[Name]['type']['parse']>
    | (true extends P[Name]['optional'] ? undefined : never);
};

/** The values that a node with these ports writes. */
export type Outputs<P extends Ports> = {
  -readonly [Name in keyof P as P[Name]['direction'] extends 'input' ? never : Name]: ReturnType<
    P[Name]['type']['parse']
  >;
};

/** Makes a port of one type. */
interface PortMaker<T, Direction extends PortDirection, Extra = unknown> {
  (options?: PortOptions<T> & Extra & { readonly optional?: false }): Port<T, Direction, false>;
  (options: PortOptions<T> & Extra): Port<T, Direction, true>;
}

/** Makes the ports of one direction: call it with a port type, or use one of the built-in types. */
export interface PortFactory<Direction extends PortDirection> {
  <T>(type: PortType<T>, options?: PortOptions<NoInfer<T>> & { readonly optional?: false }): Port<T, Direction, false>;
  <T>(type: PortType<T>, options: PortOptions<NoInfer<T>>): Port<T, Direction, true>;
  readonly number: PortMaker<number, Direction, Range>;
  readonly integer: PortMaker<number, Direction, Range>;
  readonly boolean: PortMaker<boolean, Direction>;
  readonly string: PortMaker<string, Direction>;
  /** A list of numbers, such as `0.4;0.9`. */
  readonly numbers: PortMaker<number[], Direction>;
  /** A list of texts, such as `dock;shelf`. */
  readonly strings: PortMaker<string[], Direction>;
  /** Any value, as it is. */
  readonly unknown: PortMaker<unknown, Direction>;
  /** One of a few words. */
  choice<const Choice extends string>(
    choices: readonly Choice[],
    options?: PortOptions<NoInfer<Choice>> & { readonly optional?: false },
  ): Port<Choice, Direction, false>;
  choice<const Choice extends string>(
    choices: readonly Choice[],
    options: PortOptions<NoInfer<Choice>>,
  ): Port<Choice, Direction, true>;
}

function portFactory<Direction extends PortDirection>(direction: Direction): PortFactory<Direction> {
  type Options = PortOptions<unknown> & Range;
  const port = (type: PortType<unknown>, options: Options = {}): Port => ({
    direction,
    type,
    optional: options.optional ?? false,
    default: options.default,
    key: options.key,
    inherited: options.inherited,
    description: options.description,
  });
  return Object.assign(port, {
    number: (options?: Options) => port(numberType(options), options),
    integer: (options?: Options) => port(integerType(options), options),
    boolean: (options?: Options) => port(booleanType, options),
    string: (options?: Options) => port(stringType, options),
    numbers: (options?: Options) => port(listOf(numberType()), options),
    strings: (options?: Options) => port(listOf(stringType), options),
    unknown: (options?: Options) => port(unknownType, options),
    choice: (choices: readonly string[], options?: Options) => port(choiceType(choices), options),
  }) as PortFactory<Direction>;
}

/** A port that the node reads: `input.number({ default: 20 })`, or `input(type)`. */
export const input: PortFactory<'input'> = portFactory('input');

/** A port that the node writes. */
export const output: PortFactory<'output'> = portFactory('output');

/** A port that the node reads and writes. */
export const inout: PortFactory<'inout'> = portFactory('inout');

/** Whether a mission cannot run a node without a value for this port. */
export function isRequired(port: Port): boolean {
  return port.direction !== 'output' && !port.optional && port.default === undefined;
}

/** A port's default for one node. A list is copied, since the node may change it. */
export function defaultOf(port: Port): unknown {
  return Array.isArray(port.default) ? [...port.default] : port.default;
}
