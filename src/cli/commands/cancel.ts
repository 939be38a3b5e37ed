import type { Command } from 'commander';
import { type Connection, pause } from '../../console/client/connection.js';
import { hasEnded, type MissionDetail, type MissionList, type MissionSummary } from '../../console/protocol.js';
import { InputError } from '../../text/diagnostic.js';
import { ExitStatus } from '../exit-status.js';
import { connectionTo, missionMeant, type RemoteFlags, withHostUrl } from '../remote/remote-host.js';
import { printable, printJson } from '../terminal.js';

interface Flags extends RemoteFlags {
  readonly all?: boolean;
  readonly reason?: string;
}

const POLL_MS = 100;

export function define(command: Command): void {
  withHostUrl(command)
    .description('cancel a mission on a running host, and wait until it has stopped')
    .argument('[mission]', 'its id, the beginning of that, or its name (the only one that has not ended)')
    .option('--all', 'every mission, running or queued')
    .option('--reason <text>', 'why, for the history')
    .option('--json', 'print the missions as JSON')
    .action(cancel);
}

async function unfinished(connection: Connection): Promise<MissionSummary[]> {
  const { missions } = await connection.call<MissionList>('GET', 'api/missions');
  return missions.filter((mission) => !hasEnded(mission));
}

async function cancel(given: string | undefined, flags: Flags): Promise<void> {
  const connection = connectionTo(flags);
  const pathOf = (id: string) => `api/missions/${encodeURIComponent(id)}`;
  const canceled = new Map<string, MissionDetail>();
  const stop = async (id: string) =>
    canceled.set(id, await connection.call('POST', `${pathOf(id)}/cancel`, { reason: flags.reason }));
  if (given !== undefined && flags.all)
    throw InputError.at({ file: '--all' }, 'wrong-call', 'Name a mission or give --all, not both.');

  if (given !== undefined) await stop(await missionMeant(connection, given));
  for (let left = given === undefined ? await unfinished(connection) : []; left.length > 0; ) {
    if (left.length > 1 && !flags.all) {
      const ids = left.map(({ id, name }) => `${id.slice(0, 8)} (${printable(name)})`).join(', ');
      throw InputError.at(
        { file: flags.url },
        'ambiguous',
        `There are several missions. Give --all, or one of: ${ids}.`,
      );
    }
    // The queue is emptied first, or its head would start when the running mission ends.
    const queued = left.filter(({ status }) => status === 'QUEUED');
    for (const { id } of queued.length > 0 ? queued : left) await stop(id);
    left = flags.all ? (await unfinished(connection)).filter(({ id }) => !canceled.has(id)) : [];
  }

  const missions: MissionDetail[] = [];
  for (let mission of canceled.values()) {
    while (!hasEnded(mission)) mission = await pause(POLL_MS).then(() => connection.call('GET', pathOf(mission.id)));
    missions.push(mission);
  }
  if (missions.some(({ status }) => status === 'FAILED')) process.exitCode = ExitStatus.negative;
  if (flags.json) return printJson({ missions });
  if (missions.length === 0) console.log('No mission is running.');
  for (const { id, name, status, reason } of missions)
    console.log('%s', printable(`${name} (${id.slice(0, 8)}) is ${status}${reason ? `: ${reason}` : '.'}`));
}
