import { type Command, Option } from 'commander';
import { Connection } from '../../console/client/connection.js';
import { type BlockedResource, hasEnded, type MissionList, type MissionSummary } from '../../console/protocol.js';
import { brief } from '../../rehearsal/report/brief.js';
import { InputError } from '../../text/diagnostic.js';
import { DEFAULT_PORT } from '../options/console-options.js';
import { URL_FLAG } from '../options/shared-flags.js';

export interface RemoteFlags {
  readonly url: string;
  readonly json?: boolean;
}

/** Adds the flag of every command that talks to a running host. */
export function withHostUrl(command: Command): Command {
  const url = new Option(...URL_FLAG);
  return command.addOption(url.env('MISSIONTREE_URL').default(`http://127.0.0.1:${DEFAULT_PORT}`));
}

export function hostToken(): string | undefined {
  return process.env.MISSIONTREE_TOKEN?.trim() || process.env.MISSIONTREE_READ_ONLY_TOKEN?.trim() || undefined;
}

export function connectionTo({ url }: RemoteFlags): Connection {
  return new Connection(url, hostToken());
}

export function robotsInWords({ real }: { readonly real: boolean }): string {
  return real ? 'real robots' : 'simulated robots';
}

/** Whether it runs or waits, for its turn or for a person. */
export function isOpen(mission: MissionSummary): boolean {
  return !hasEnded(mission) || mission.status === 'INTERRUPTED';
}

export function blockInWords({ executor, resource, node }: BlockedResource): string {
  const advice = `When it is at rest: missiontree unblock ${resource} --executor ${executor}`;
  return `"${resource}" is blocked, since ${node} may not have stopped. ${advice}`;
}

/** The whole id of the mission that a user means by an id, its beginning, or the name of one that has not ended. */
export async function missionMeant(connection: Connection, given: string): Promise<string> {
  const { missions } = await connection.call<MissionList>('GET', 'api/missions');
  if (missions.some(({ id }) => id === given)) return given;
  const named = missions.filter((mission) => mission.name === given && isOpen(mission));
  const fitting = named.length > 0 ? named : missions.filter(({ id }) => id.startsWith(given));
  if (fitting.length <= 1) return fitting[0]?.id ?? given;
  const ids = fitting.map(({ id }) => id).join(', ');
  throw InputError.at({ file: connection.url }, 'ambiguous', `"${given}" fits several missions. Give one id: ${ids}.`);
}

function leafInWords({ path, progress = {} }: MissionSummary['running'][number]): string {
  const values = Object.entries(progress).map(([name, value]) => `${name} ${brief(value)}`);
  return values.length > 0 ? `${path} (${values.join(', ')})` : path;
}

/** What a mission is doing, or why it has stopped. */
export function activityOf({ reason, stoppedBefore, running, plan }: MissionSummary, withProgress = true): string {
  const leaves = running.map((leaf) => (withProgress ? leafInWords(leaf) : leaf.path)).join(', ');
  const steps = plan && `plan ${plan.done}/${plan.total}`;
  return [steps, reason ?? (stoppedBefore ? `stopped before ${stoppedBefore}` : leaves)].filter(Boolean).join(': ');
}
