import type { Command } from 'commander';
import { withoutMimics } from '../../kinematics/mimic-values.js';
import { formatDiagnostic, warningAt } from '../../text/diagnostic.js';
import { addChainOptions, type ChainFlags, chainOf, formatNumbers, numbersOf } from '../options/chain-options.js';
import { printJson } from '../terminal.js';

export function define(command: Command): void {
  addChainOptions(command.description("compute the pose of a robot's tool from its joint values"))
    .option('--joints <values>', 'q1,q2,... from base to tip, in radians and metres', '')
    .action((urdf: string, flags: ChainFlags & { joints: string }) => {
      const chain = chainOf(urdf, flags);
      const values = withoutMimics(chain, numbersOf(flags.joints, '--joints'));
      const { position: p, orientation: q } = chain.forward(values);
      chain.joints.forEach(({ name, lower, upper }, j) => {
        if (values[j] >= lower && values[j] <= upper) return;
        const message = `"${name}" is at ${values[j]}, outside its limits of ${lower} and ${upper}.`;
        console.error(formatDiagnostic(warningAt({ file: '--joints' }, 'joint-limit', message)));
      });
      const position = [p.x, p.y, p.z];
      const orientation = [q.x, q.y, q.z, q.w];
      if (flags.json) printJson({ position, orientation });
      else console.log(`position     ${formatNumbers(position)}\norientation  ${formatNumbers(orientation)}`);
    });
}
