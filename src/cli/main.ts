#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { packageVersion } from '../platform/package-file.js';
import { errorAt, InputError, messageOf } from '../text/diagnostic.js';
import { ExitStatus } from './exit-status.js';
import { withoutRosArguments } from './ros-arguments.js';
import { printJson } from './terminal.js';

/** A command's action sets `process.exitCode` for anything but success. */
type LoadCommand = () => Promise<{ define(command: Command): void }>;

const COMMANDS: Readonly<Record<string, LoadCommand>> = {
  cancel: () => import('./commands/cancel.js'),
  check: () => import('./commands/check.js'),
  draw: () => import('./commands/draw.js'),
  experiment: () => import('./commands/experiment.js'),
  fk: () => import('./commands/fk.js'),
  history: () => import('./commands/history.js'),
  ik: () => import('./commands/ik.js'),
  init: () => import('./commands/init.js'),
  library: () => import('./commands/library.js'),
  migrate: () => import('./commands/migrate.js'),
  models: () => import('./commands/models.js'),
  plan: () => import('./commands/plan.js'),
  rehearse: () => import('./commands/rehearse.js'),
  resume: () => import('./commands/resume.js'),
  'ros-node': () => import('./commands/ros-node.js'),
  rota: () => import('./commands/rota.js'),
  run: () => import('./commands/run.js'),
  schedule: () => import('./commands/schedule.js'),
  schema: () => import('./commands/schema.js'),
  send: () => import('./commands/send.js'),
  serve: () => import('./commands/serve.js'),
  status: () => import('./commands/status.js'),
  validate: () => import('./commands/validate.js'),
  watch: () => import('./commands/watch.js'),
  workflow: () => import('./commands/workflow.js'),
};

const args = process.argv.slice(2);
const program = new Command('missiontree')
  .description('Check, rehearse and run robot missions written as behavior trees')
  .version(packageVersion())
  .exitOverride();

// Only the command that was called is loaded, so that none pays for another's imports.
for (const name of Object.hasOwn(COMMANDS, args[0]) ? [args[0]] : Object.keys(COMMANDS)) {
  (await COMMANDS[name]()).define(program.command(name));
}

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
