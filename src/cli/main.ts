#!/usr/bin/env node
import { readdirSync, readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { errorAt, InputError, messageOf } from '../text/diagnostic.js';
import { ExitStatus } from './exit-status.js';
import { withoutRosArguments } from './ros-arguments.js';
import { printJson } from './terminal.js';

/** The file `commands/NAME.js` is the command NAME. Its action sets `process.exitCode` for anything but success. */
interface CommandModule {
  define(command: Command): void;
}

const args = process.argv.slice(2);
const { version, description } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
const program = new Command('missiontree').description(description).version(version).exitOverride();

// Only the command that was called is loaded, so that none pays for another's imports.
const names = readdirSync(new URL('./commands/', import.meta.url))
  .filter((file) => file.endsWith('.js'))
  .map((file) => file.slice(0, -'.js'.length));
for (const name of names.includes(args[0]) ? [args[0]] : names) {
  const module: CommandModule = await import(`./commands/${name}.js`);
  module.define(program.command(name));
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
