import type { Command } from 'commander';
import type { MissionDetail, MissionList, MissionSummary, SiteInfo, Topics } from '../../console/protocol.js';
import {
  activityOf,
  blockInWords,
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

async function status(given: string | undefined, flags: RemoteFlags): Promise<void> {
  const connection = connectionTo(flags);
  const list = await connection.call<MissionList>('GET', 'api/missions');
  if (given === undefined) {
    const info = await connection.call<SiteInfo>('GET', 'api/info');
    const { items } = await connection.call<Topics['inbox']>('GET', 'api/inbox');
    if (flags.json) return printJson({ real: info.real, ...list, inbox: items });
    console.log('%s', `${flags.url}: ${robotsInWords(info)}, ${list.queued} queued.`);
    printMissions(list.missions);
    for (const { id, text, choices } of items) {
      const advice = `missiontree answer ${choices.join('|') || 'TEXT'}${items.length > 1 ? ` --to ${id}` : ''}`;
      console.log('%s', printable(`Waits for an answer: ${text} (${advice})`));
    }
  } else {
    const id = encodeURIComponent(await missionMeant(connection, given));
    const mission = await connection.call<MissionDetail>('GET', `api/missions/${id}`);
    if (flags.json) return printJson({ ...mission, blocked: list.blocked });
    printMissions([mission]);
  }
  for (const block of list.blocked) console.log('%s', printable(blockInWords(block)));
}
