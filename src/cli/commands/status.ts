import type { Command } from 'commander';
import type { Connection } from '../../console/client/connection.js';
import type { MissionDetail, MissionList, MissionSummary, SiteInfo, Topics } from '../../console/protocol.js';
import {
  activityOf,
  connectionTo,
  missionMeant,
  type RemoteFlags,
  robotsInWords,
  withHostUrl,
} from '../remote/remote-host.js';
import { printable, printJson, seconds } from '../terminal.js';
import { printTable } from '../views/table.js';

export function define(command: Command): void {
  withHostUrl(command)
    .description('show what a running host is doing')
    .argument('[mission]', 'only this one: its id, the beginning of that, or its name')
    .option('--json', 'print it as JSON')
    .action(status);
}

function printMissions(missions: readonly MissionSummary[]): void {
  const rows = missions.map((each) => [
    each.id.slice(0, 8),
    each.name,
    each.executor,
    each.status,
    seconds(each.elapsedMs),
    activityOf(each),
  ]);
  if (rows.length === 0) console.log('No mission is running.');
  else printTable(['id', 'mission', 'executor', 'status', 'time', 'doing, or why'], rows);
}

async function blockedOn(connection: Connection): Promise<Topics['blocked']['resources']> {
  type Claims = { name: string; claims: { resource: string; node: string; blocked: boolean }[] };
  const { executors } = await connection.call<{ executors: Claims[] }>('GET', 'api/executors');
  return executors.flatMap(({ name: executor, claims }) =>
    claims.flatMap(({ resource, node, blocked }) => (blocked ? { executor, resource, node } : [])),
  );
}

async function status(given: string | undefined, flags: RemoteFlags): Promise<void> {
  const connection = connectionTo(flags);
  if (given !== undefined) {
    const id = encodeURIComponent(await missionMeant(connection, given));
    const mission = await connection.call<MissionDetail>('GET', `api/missions/${id}`);
    return flags.json ? printJson(mission) : printMissions([mission]);
  }
  const info = await connection.call<SiteInfo>('GET', 'api/info');
  const list = await connection.call<MissionList>('GET', 'api/missions');
  const { items } = await connection.call<Topics['inbox']>('GET', 'api/inbox');
  const blocked = await blockedOn(connection);
  if (flags.json) return printJson({ real: info.real, ...list, inbox: items, blocked });
  console.log('%s', `${flags.url}: ${robotsInWords(info)}, ${list.queued} queued.`);
  printMissions(list.missions);
  for (const { text } of items) console.log('%s', `Waits for an answer: ${printable(text)}`);
  for (const { executor, resource, node } of blocked) {
    const advice = `When it is at rest: missiontree unblock ${resource} --executor ${executor}`;
    console.log('%s', printable(`"${resource}" is blocked, since ${node} may not have stopped. ${advice}`));
  }
}
