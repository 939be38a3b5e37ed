import { type Command, InvalidArgumentError } from 'commander';
import type { ServeConsoleOptions } from '../../console/options.js';
import type { ConsoleServer } from '../../console/server.js';
import type { Host } from '../../host/host.js';
import type { Executor } from '../../mission/executor.js';
import { InputError } from '../../text/diagnostic.js';
import { repeated } from './flag-values.js';

export const DEFAULT_PORT = 8080;

/** The values of the flags that `withConsoleOptions` adds. */
export interface ConsoleFlags {
  readonly port?: number;
  readonly listen?: string;
  readonly allowHost?: string[];
  readonly allowOrigin?: string[];
}

function portNumber(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) < 2 ** 16) return Number(text);
  throw new InvalidArgumentError('Give a number up to 65535, or 0 for a free port.');
}

export function withConsoleOptions(command: Command, portHelp: string): Command {
  return command
    .optionsGroup('Console:')
    .option('--port <number>', portHelp, portNumber)
    .option('--listen <address>', 'where to listen (default: 127.0.0.1); any other needs MISSIONTREE_TOKEN')
    .option('--allow-host <name>', 'a further name by which it is reached (repeatable)', repeated)
    .option('--allow-origin <origin>', 'another site whose pages may call it (repeatable)', repeated)
    .optionsGroup('Options:');
}

/**
 * Undefined if no console is asked for. Unsafe settings are refused here, before anything can move.
 * The tokens come from the environment, since every user of a machine can read a command line.
 */
export async function consoleOptionsFrom(
  flags: ConsoleFlags,
  isWanted = false,
): Promise<ServeConsoleOptions | undefined> {
  const { port, listen, allowHost: allowedHosts, allowOrigin: allowedOrigins } = flags;
  if (!isWanted && (port ?? listen ?? allowedHosts ?? allowedOrigins) === undefined) return undefined;
  const token = process.env.MISSIONTREE_TOKEN?.trim() || undefined;
  const readOnlyToken = process.env.MISSIONTREE_READ_ONLY_TOKEN?.trim() || undefined;
  const options = { port, listen, allowedHosts, allowedOrigins, token, readOnlyToken };
  const { Gate } = await import('../../console/guards.js');
  new Gate(options);
  return options;
}

/** With no port given, it takes the usual one if that is free. */
export async function onUsualPort(
  serve: (options: ServeConsoleOptions) => Promise<ConsoleServer>,
  options: ServeConsoleOptions,
): Promise<ConsoleServer> {
  return serve({ ...options, port: options.port ?? DEFAULT_PORT }).catch((error) =>
    options.port === undefined && error instanceof InputError ? serve(options) : Promise.reject(error),
  );
}

/** Says where it is. */
export async function openConsole(subject: Host | Executor, options: ServeConsoleOptions): Promise<ConsoleServer> {
  const { serveConsole } = await import('../../console/server.js');
  const server = await onUsualPort((each) => serveConsole(subject, each), options);
  console.error('%s', `The console is at ${server.url}${options.token ? ', and asks for the token' : ''}.`);
  return server;
}

/** On a terminal, keeps an ended mission on view until Ctrl-C. A script is not kept waiting. */
export async function lingerForViewers(): Promise<void> {
  if (!process.stdin.isTTY || !process.stderr.isTTY) return;
  console.error('The console stays open. Press Ctrl-C to end.');
  await new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.removeAllListeners(signal).once(signal, resolve);
  });
}
