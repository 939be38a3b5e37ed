import { Command } from 'commander';
import { packageVersion } from '../platform/package-file.js';

/** A command's action sets `process.exitCode` for anything but success. */
type LoadCommand = () => Promise<{ define(command: Command): void }>;

const COMMANDS: Readonly<Record<string, LoadCommand>> = {
  answer: () => import('./commands/answer.js'),
  cancel: () => import('./commands/cancel.js'),
  check: () => import('./commands/check.js'),
  draw: () => import('./commands/draw.js'),
  edit: () => import('./commands/edit.js'),
  experiment: () => import('./commands/experiment.js'),
  fk: () => import('./commands/fk.js'),
  history: () => import('./commands/history.js'),
  ik: () => import('./commands/ik.js'),
  init: () => import('./commands/init.js'),
  library: () => import('./commands/library.js'),
  migrate: () => import('./commands/migrate.js'),
  models: () => import('./commands/models.js'),
  navigator: () => import('./commands/navigator.js'),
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
  unblock: () => import('./commands/unblock.js'),
  validate: () => import('./commands/validate.js'),
  verify: () => import('./commands/verify.js'),
  watch: () => import('./commands/watch.js'),
  workflow: () => import('./commands/workflow.js'),
};

/** The command line. If `called` is a command, only that one is loaded, so that none pays for another's imports. */
export async function createProgram(called = ''): Promise<Command> {
  const program = new Command('missiontree')
    .description('Check, prove, rehearse and run robot missions written as behavior trees')
    .version(packageVersion())
    .exitOverride();
  for (const name of Object.hasOwn(COMMANDS, called) ? [called] : Object.keys(COMMANDS)) {
    (await COMMANDS[name]()).define(program.command(name));
  }
  return program;
}
