#!/usr/bin/env node
import { CommanderError } from 'commander';
import { errorAt, InputError, messageOf } from '../text/diagnostic.js';
import { ExitStatus } from './exit-status.js';
import { createProgram } from './program.js';
import { withoutRosArguments } from './ros-arguments.js';
import { printJson } from './terminal.js';

const args = process.argv.slice(2);
const program = await createProgram(args[0]);

// A reader that has seen enough, such as `head`, must not end the process while a robot moves.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

function refuse(error: unknown): void {
  process.exitCode = ExitStatus.unusable;
  if (error instanceof InputError) console.error(error.message);
  else if (!(error instanceof CommanderError)) console.error(error);
  if (!args.includes('--json')) return;
  const code = error instanceof CommanderError ? 'wrong-call' : 'internal-error';
  const diagnostics =
    error instanceof InputError ? error.diagnostics : [errorAt({ file: 'missiontree' }, code, messageOf(error))];
  printJson({ diagnostics });
}

try {
  await program.parseAsync(withoutRosArguments(args), { from: 'user' });
} catch (error) {
  if (!(error instanceof CommanderError && error.exitCode === 0)) refuse(error);
}
