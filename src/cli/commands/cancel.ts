import { type Command, Option } from 'commander';
import { type Connection, pause } from '../../console/client/connection.js';
import { hasEnded, type MissionDetail, type MissionList } from '../../console/protocol.js';
import { InputError } from '../../text/diagnostic.js';
import { ExitStatus } from '../exit-status.js';
import { DISCARD } from '../options/shared-flags.js';
import { connectionTo, isOpen, missionMeant, type RemoteFlags, withHostUrl } from '../remote/remote-host.js';
import { printable, printJson } from '../terminal.js';

interface Flags extends RemoteFlags {
  readonly all?: boolean;
  readonly discard?: boolean;
  readonly reason?: string;
}

const POLL_MS = 100;

export function define(command: Command): void {
  withHostUrl(command)
    .description('cancel a mission on a running host, and wait until it has stopped')
    .argument('[mission]', 'its id, the beginning of that, or its name (the only one that has not ended)')
    .option('--all', 'every mission and run of a schedule: running, queued, delayed or interrupted')
    .addOption(new Option(...DISCARD).conflicts(['all', 'reason']))
    .option('--reason <text>', 'why, for the history')
    .option('--json', 'print the missions as JSON')
    .action(cancel);
}

/** The mission that a user means by giving none. */
async function theOnlyOne(connection: Connection): Promise<string[]> {
  const { missions } = await connection.call<MissionList>('GET', 'api/missions');
  const left = missions.filter(isOpen);
  if (left.length <= 1) return left.map(({ id }) => id);
  const ids = left.map(({ id, name }) => `${id.slice(0, 8)} (${printable(name)})`).join(', ');
  throw InputError.at(
    { file: connection.url },
    'ambiguous',
    `There are several missions. Give --all, or one of: ${ids}.`,
  );
}

async function cancel(given: string | undefined, flags: Flags): Promise<void> {
  const { all, discard, reason } = flags;
  const connection = connectionTo(flags);
  const pathOf = (id: string) => `api/missions/${encodeURIComponent(id)}`;
  if (given !== undefined && all)
    throw InputError.at({ file: '--all' }, 'wrong-call', 'Name a mission or give --all, not both.');

  let ids: string[];
  if (all) {
    ({ ids } = await connection.call<{ ids: string[] }>('POST', 'api/missions/cancel', { reason }));
  } else {
    ids = given === undefined ? await theOnlyOne(connection) : [await missionMeant(connection, given)];
    for (const id of ids)
      await (discard
        ? connection.call('POST', `${pathOf(id)}/discard`)
        : connection.call('POST', `${pathOf(id)}/cancel`, { reason }));
  }

  const missions: MissionDetail[] = [];
  for (const id of ids) {
    const ask = () => connection.call<MissionDetail>('GET', pathOf(id));
    let mission = await ask();
    while (!hasEnded(mission)) mission = await pause(POLL_MS).then(ask);
    missions.push(mission);
  }
  if (missions.some(({ status }) => status === 'FAILED' || status === 'INTERRUPTED'))
    process.exitCode = ExitStatus.negative;
  if (flags.json) return printJson({ missions });
  if (missions.length === 0) console.log('No mission is running.');
  for (const { id, name, status, reason } of missions)
    console.log('%s', printable(`${name} (${id.slice(0, 8)}) is ${status}${reason ? `: ${reason}` : '.'}`));
}
