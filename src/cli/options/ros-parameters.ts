// The flags of `ros-node` that are ROS parameters too.
import { type Command, InvalidArgumentError } from 'commander';
import type { RosNode } from '../../ros/ros-node.js';
import { InputError } from '../../text/diagnostic.js';
import { repeated } from './flag-values.js';
import { SETTING_FLAGS } from './setting-flags.js';
import { keyOf, optionOf } from './setting-options.js';

const PARAMETERS = SETTING_FLAGS.flatMap(({ parameter, ...flag }) => (parameter ? { ...flag, parameter } : []));

/** The values stay as they were typed, since each is the default of its parameter. */
export function withParameterOptions(command: Command): Command {
  for (const flag of PARAMETERS) {
    command.addOption(optionOf({ ...flag, beside: undefined, parse: flag.repeatable ? repeated : undefined }));
  }
  return command;
}

/** Declares the parameters, which win over the flags, and gives their values as `executorFrom` takes those of flags. */
export function parametersOf(ros: RosNode, flags: object): object {
  const values = PARAMETERS.map((flag) => {
    const { parameter: name, isNumber } = flag;
    const given = Reflect.get(flags, keyOf(flag));
    if (optionOf(flag).isBoolean()) return [keyOf(flag), ros.parameter(name, given === true) || undefined];
    const texts = flag.repeatable
      ? ros.parameter(name, (given ?? []) as string[])
      : [isNumber ? ros.parameter(name, Number(given ?? 0)) : ros.parameter(name, String(given ?? ''))];
    const written = texts.filter((text) => text !== '' && text !== 0).map(String);
    return [keyOf(flag), written.reduce((earlier: unknown, text) => parsed(flag, text, earlier), undefined)];
  });
  return Object.fromEntries(values);
}

function parsed(flag: (typeof PARAMETERS)[number], text: string, earlier: unknown): unknown {
  try {
    return optionOf(flag).parseArg?.(text, earlier) ?? text;
  } catch (error) {
    if (!(error instanceof InvalidArgumentError)) throw error;
    throw InputError.at({ file: flag.parameter }, 'bad-parameter', `It is "${text}". ${error.message}`);
  }
}
