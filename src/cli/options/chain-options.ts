import type { Command } from 'commander';
import type { Pose } from '../../geometry/pose.js';
import { isAnyOrientation } from '../../geometry/quaternion.js';
import { parsePose } from '../../geometry/read-pose.js';
import { Chain } from '../../kinematics/chain.js';
import { readBareUrdf } from '../../kinematics/model/read-urdf.js';
import { formatDiagnostic, InputError } from '../../text/diagnostic.js';
import { parseNumber } from '../../text/number.js';

export interface ChainFlags {
  readonly base?: string;
  readonly tip: string;
  readonly tool?: string;
  readonly arg?: Readonly<Record<string, string>>;
  readonly json?: boolean;
}

/** What `fk` and `ik` have in common. */
export function addChainOptions(command: Command): Command {
  return command
    .argument('<urdf>', 'the robot, as a URDF or xacro file')
    .option('--arg <name:=value>', 'an argument of a xacro file; may be repeated', withArgument)
    .option('--base <link>', "the link in whose frame poses are given (default: the robot's root)")
    .requiredOption('--tip <link>', 'the link at the end of the chain')
    .option('--tool <pose>', "the tool in the tip's frame: x,y,z or x,y,z,qx,qy,qz,qw")
    .option('--json', 'print one JSON value');
}

function withArgument(text: string, earlier: ChainFlags['arg']): ChainFlags['arg'] {
  const [, name, value] = /^([^:=]+):?=(.*)$/s.exec(text) ?? [];
  if (name !== undefined) return { ...earlier, [name]: value };
  throw InputError.at({ file: '--arg' }, 'bad-argument', `"${text}" has no value. Write it as ur_type:=ur5e.`);
}

export function chainOf(urdf: string, { base, tip, tool, arg: args }: ChainFlags): Chain {
  const robot = readBareUrdf(urdf, { args });
  for (const warning of robot.warnings) console.error(formatDiagnostic(warning));
  const offset = tool === undefined ? undefined : poseOf(tool, '--tool');
  return new Chain(robot, { base, tip, tool: offset && { orientation: { x: 0, y: 0, z: 0, w: 1 }, ...offset } });
}

/** Numbers between commas, semicolons or spaces, with or without the brackets of a JSON array. */
export function numbersOf(text: string, flag: string): number[] {
  const list = text
    .trim()
    .replace(/^\[(.*)\]$/s, '$1')
    .trim();
  const separator = list.includes(';') ? ';' : list.includes(',') ? ',' : /\s+/;
  return (list === '' ? [] : list.split(separator)).map((field, i) => {
    const value = parseNumber(field);
    if (value !== undefined) return value;
    const message = `Value ${i + 1}, "${field.trim()}", is not a number. Write radians and metres, such as 0,-1.57,0.3.`;
    throw InputError.at({ file: flag }, 'bad-number', message);
  });
}

/** Three numbers are a position alone. */
export function poseOf(text: string, flag: string): Pick<Pose, 'position'> | Pose {
  const values = numbersOf(text, flag);
  const [x, y, z] = values;
  if (values.length === 3) return { position: { x, y, z } };
  const pose = values.length === 6 || values.length === 7 ? parsePose(values) : undefined;
  if (pose && !isAnyOrientation(pose.orientation)) return pose;
  const cause = pose ? 'The quaternion is all zeros.' : `${values.length} numbers are not a pose.`;
  const message = `${cause} Write x,y,z,qx,qy,qz,qw, or x,y,z,roll,pitch,yaw, or x,y,z for a position alone.`;
  throw InputError.at({ file: flag }, 'bad-pose', message);
}

/** For people: six decimals, and no negative zero. */
export function formatNumbers(values: readonly number[]): string {
  return values.map((value) => Number(value.toFixed(6)) + 0).join(',');
}
