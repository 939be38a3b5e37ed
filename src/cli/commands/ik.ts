import { type Command, Option } from 'commander';
import { dampedLeastSquares } from '../../kinematics/ik/damped-least-squares.js';
import { jacobianTranspose } from '../../kinematics/ik/jacobian-transpose.js';
import { type IkResult, solveIk } from '../../kinematics/ik/solve.js';
import { withoutMimics } from '../../kinematics/mimic-values.js';
import type { JointPositions } from '../../kinematics/model/robot.js';
import { missError } from '../../kinematics/motion/free-posture.js';
import { InputError } from '../../text/diagnostic.js';
import { parseNumber } from '../../text/number.js';
import { ExitStatus } from '../exit-status.js';
import {
  addChainOptions,
  type ChainFlags,
  chainOf,
  formatNumbers,
  numbersOf,
  poseOf,
} from '../options/chain-options.js';
import { positiveNumber } from '../options/flag-values.js';

const SOLVERS = { 'damped-least-squares': dampedLeastSquares, 'jacobian-transpose': jacobianTranspose };

interface Flags extends ChainFlags {
  readonly pose: string;
  readonly seed?: string;
  readonly lock?: string;
  readonly tolerance?: number;
  readonly solver: keyof typeof SOLVERS;
}

export function define(command: Command): void {
  addChainOptions(command.description("find joint values that put a robot's tool at a pose"))
    .requiredOption('--pose <pose>', 'x,y,z,qx,qy,qz,qw, or x,y,z,roll,pitch,yaw, or x,y,z for any orientation')
    .option('--seed <values>', 'the joint values to search from (default: mid-range)')
    .option('--lock <joints>', 'name=value,... for joints that must not move')
    .option('--tolerance <error>', 'the error allowed, in metres and radians (default: 1e-5)', positiveNumber)
    .addOption(
      new Option('--solver <name>', 'the method').choices(Object.keys(SOLVERS)).default('damped-least-squares'),
    )
    .action((urdf: string, flags: Flags) => {
      const chain = chainOf(urdf, flags);
      const { tolerance } = flags;
      const result = solveIk(chain, poseOf(flags.pose, '--pose'), {
        seed: flags.seed === undefined ? undefined : withoutMimics(chain, numbersOf(flags.seed, '--seed')),
        locked: flags.lock === undefined ? undefined : locksOf(flags.lock),
        solver: SOLVERS[flags.solver],
        positionTolerance: tolerance,
        orientationTolerance: tolerance,
      });
      if (!result.converged) process.exitCode = ExitStatus.negative;
      console.log(flags.json ? JSON.stringify(toJson(result)) : toText(result));
    });
}

function locksOf(text: string): JointPositions {
  const entries = text.split(/[,;]/).map((entry) => {
    const [name, given = ''] = entry.split('=');
    const value = parseNumber(given);
    if (value !== undefined) return [name.trim(), value];
    throw InputError.at({ file: '--lock' }, 'bad-number', `"${entry}" locks no joint. Write name=value.`);
  });
  return Object.fromEntries(entries);
}

/** A miss has no `joints`, so that no script can take it for a solution. */
function toJson({ joints, goals: _, rejected: __, ...rest }: IkResult): object {
  return rest.converged ? { joints, ...rest } : { joints: null, nearest: joints, ...rest };
}

function toText(result: IkResult): string {
  const { joints, jointNames, positionError, orientationError, iterations, conditionNumber } = result;
  if (!result.converged) return `No solution. ${missError(result).message}`;
  const width = Math.max(0, ...jointNames.map((name) => name.length));
  return [
    ...jointNames.map((name, j) => `${name.padEnd(width)}  ${formatNumbers([joints[j]])}`),
    `Within ${positionError.toExponential(1)} m and ${orientationError.toExponential(1)} rad after ${iterations} ` +
      `iterations. The condition number is ${conditionNumber.toFixed(1)}.`,
  ].join('\n');
}
