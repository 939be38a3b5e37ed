import type { Command } from 'commander';
import type { SiteInfo } from '../../console/protocol.js';
import { EXECUTOR } from '../options/shared-flags.js';
import { connectionTo, type RemoteFlags, withHostUrl } from '../remote/remote-host.js';
import { printable, printJson } from '../terminal.js';

interface Flags extends RemoteFlags {
  readonly executor?: string;
}

export function define(command: Command): void {
  withHostUrl(command)
    .description('tell a running host that a robot is at rest after an unknown outcome, so that missions may use it')
    .argument('<resource>', 'the robot or arm, as status names it')
    .option(...EXECUTOR)
    .option('--json', 'print {executor, resource} as JSON')
    .action(unblock);
}

async function unblock(resource: string, flags: Flags): Promise<void> {
  const connection = connectionTo(flags);
  const { executors } = await connection.call<SiteInfo>('GET', 'api/info');
  const { executor = executors[0] } = flags;
  await connection.call('POST', `api/executors/${encodeURIComponent(executor)}/unblock`, { resource });
  if (flags.json) printJson({ executor, resource });
  else console.log('%s', printable(`"${resource}" can be used again.`));
}
