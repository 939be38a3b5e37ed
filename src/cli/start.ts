import { CommanderError } from 'commander';
import { errorAt, InputError, messageOf } from '../text/diagnostic.js';
import { ExitStatus } from './exit-status.js';
import { createProgram } from './program.js';
import { withoutRosArguments } from './ros-arguments.js';
import { printJson } from './terminal.js';

/** Node's own status for a program that ends while it still waits for something. */
const UNSETTLED = 13;

function refuse(error: unknown, args: readonly string[]): void {
  process.exitCode = ExitStatus.unusable;
  if (error instanceof InputError) console.error(error.message);
  else if (!(error instanceof CommanderError)) console.error(error);
  if (!args.includes('--json')) return;
  const code = error instanceof CommanderError ? 'wrong-call' : 'internal-error';
  const diagnostics =
    error instanceof InputError ? error.diagnostics : [errorAt({ file: 'missiontree' }, code, messageOf(error))];
  printJson({ diagnostics });
}

/** Runs the command that the arguments name. */
export async function start(args: string[]): Promise<void> {
  const program = await createProgram(args[0]);
  // A reader that has seen enough, such as `head`, must not end the process while a robot moves.
  for (const stream of [process.stdout, process.stderr]) {
    stream.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code !== 'EPIPE') throw error;
    });
  }

  const unsettled = (): void => {
    process.exitCode ??= UNSETTLED;
  };
  process.once('beforeExit', unsettled);
  try {
    await program.parseAsync(withoutRosArguments(args), { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError && error.exitCode === 0)) refuse(error, args);
  }
  process.off('beforeExit', unsettled);
}
