import type { Connection } from '../../console/client/connection.js';
import type { MissionDetail, MissionList } from '../../console/protocol.js';
import { InputError } from '../../text/diagnostic.js';
import { printable, printJson } from '../terminal.js';
import { missionMeant } from './remote-host.js';

interface Flags {
  readonly all?: boolean;
  readonly cancel?: boolean;
  readonly discard?: boolean;
  readonly json?: boolean;
}

/** Has a running host go on with a mission that is paused, or that its last process left. */
export async function resumeOn(connection: Connection, given: string | undefined, flags: Flags): Promise<void> {
  const wrongCall = (message: string) => InputError.at({ file: connection.url }, 'wrong-call', message);
  if (flags.cancel || flags.discard) throw wrongCall('A host is running. Use missiontree cancel.');
  if (flags.all && given !== undefined) throw wrongCall('Name a mission or give --all, not both.');
  const { missions: listed } = await connection.call<MissionList>('GET', 'api/missions');
  const waiting = listed.filter(({ status, isLeftOver }) => isLeftOver || (!flags.all && status === 'PAUSED'));
  const ids = given === undefined ? waiting.map(({ id }) => id) : [await missionMeant(connection, given)];
  const pathOf = (id: string) => `api/missions/${encodeURIComponent(id)}`;
  if (flags.all) await connection.call('POST', 'api/missions/resume');
  else if (ids.length > 1) throw wrongCall(`Several missions wait. Give --all, or one of: ${ids.join(', ')}.`);
  else for (const id of ids) await connection.call('POST', `${pathOf(id)}/resume`);

  const missions: MissionDetail[] = [];
  for (const id of ids) missions.push(await connection.call('GET', pathOf(id)));
  if (flags.json) return printJson({ missions });
  if (missions.length === 0) console.log('No mission waits to be resumed.');
  for (const { id, name, status, reason } of missions)
    console.log('%s', printable(`${name} (${id.slice(0, 8)}) is ${status}${reason ? `: ${reason}` : '.'}`));
}
