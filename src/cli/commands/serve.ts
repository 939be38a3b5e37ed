import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { type Host, openHost } from '../../host/host.js';
import { hostJsonSchema } from '../../host/host-file.js';
import { type ConsoleFlags, consoleOptionsFrom, openConsole, withConsoleOptions } from '../options/console-options.js';
import { executorFrom, settingOption } from '../options/setting-options.js';
import { HOST, HOST_FILE, RESUME, ROS } from '../options/shared-flags.js';
import { noteAddress } from '../remote/host-address.js';
import { onStopSignal, onUncaughtError, stayFor } from '../signals.js';
import { exitWhenFlushed } from '../terminal.js';

interface Flags extends ConsoleFlags {
  readonly host?: string;
  readonly resume?: boolean;
  readonly ros?: boolean;
  readonly schema?: boolean;
}

/** They are for the first executor. */
const GROOT2_FLAGS = ['--groot2', '--groot2-listen', '--groot2-control'];

export function define(command: Command): void {
  for (const flag of GROOT2_FLAGS) command.addOption(settingOption(flag));
  withConsoleOptions(command, 'serve the console and the HTTP API on this port')
    .description('run a host: executors, their queues and the store, until a signal')
    .argument(
      '[file]',
      `the host's file (default: ${HOST_FILE} if it is there; else one simulated robot, and nothing is kept)`,
    )
    .option(...HOST)
    .option(...RESUME)
    .option(...ROS)
    .option('--schema', "print the JSON schema of the host's file, and end")
    .action((file: string | undefined, flags: Flags) => serve(file, flags).finally(exitWhenFlushed));
}

function announce(host: Host, file: string | undefined): void {
  const names = host.executors.map(({ name }) => name).join(', ');
  console.error(
    '%s',
    `Serving ${file ?? 'with no file'}: ${host.ros ? 'real robots on ROS 2' : 'simulated robots'}; executors: ${names}.`,
  );
}

async function serve(given: string | undefined, flags: Flags): Promise<void> {
  if (flags.schema) return console.log(JSON.stringify(hostJsonSchema(), null, 2));
  const file = given ?? flags.host ?? (existsSync(HOST_FILE) ? HOST_FILE : undefined);
  const read = async () => (await executorFrom({ ...flags, host: file })).host;
  const settings = await read();
  const served = await consoleOptionsFrom(flags);
  const stopped = new Promise((resolve) => {
    onStopSignal(resolve, console.error, ['SIGINT', 'SIGTERM']);
    onUncaughtError(resolve);
  });
  const opening = openHost({ ...settings, resume: flags.resume ?? settings.resume }, { ros: flags.ros });
  // Heard from the start, or logrotate could end a host that is resuming its missions.
  process.on('SIGHUP', () =>
    opening.then(
      (host) => host.reload(read),
      () => {},
    ),
  );
  const host = await opening;
  try {
    announce(host, file);
    if (settings.store === undefined) console.error('There is no `store`, so nothing is kept when the host ends.');
    noteAddress(host.store.file, undefined);
    if (served) noteAddress(host.store.file, (await openConsole(host, served)).url);
    await stayFor(stopped);
  } finally {
    noteAddress(host.store.file, undefined);
    await host.close();
  }
}
