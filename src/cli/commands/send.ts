import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { httpTransport } from '../../console/client/transport.js';
import type { MissionDetail, SiteInfo } from '../../console/protocol.js';
import { isTaskFile, readTasks } from '../../host/files/task-file.js';
import type { TaskCommand, TaskFeedback } from '../../mission/task.js';
import { readMissionText } from '../../platform/read-mission.js';
import { type Diagnostic, InputError } from '../../text/diagnostic.js';
import { uuid } from '../../tree/uuid.js';
import { reportResult } from '../follow-mission.js';
import { anyNumber } from '../options/flag-values.js';
import { addSetting } from '../options/mission-options.js';
import { EXECUTOR, TREE } from '../options/shared-flags.js';
import { connectionTo, hostToken, type RemoteFlags, robotsInWords, withHostUrl } from '../remote/remote-host.js';
import { onStopSignal } from '../signals.js';
import { exitWhenFlushed, printable, printJson, seconds } from '../terminal.js';

interface Flags extends RemoteFlags, Pick<TaskCommand, 'id' | 'tree' | 'priority' | 'urgent'> {
  readonly set?: Record<string, unknown>;
  readonly executor?: string;
  readonly wait: boolean;
}

/** What the host calls a mission that came as text. */
const SENT_FILE = 'mission.xml';

export function define(command: Command): void {
  withHostUrl(command)
    .description('send a mission to a running host, and wait for its result')
    .argument('<mission>', "a mission file, a task file, or a name in the host's library")
    .option(...TREE)
    .option('--set <key=value>', 'give a blackboard key its first value (repeatable)', addSetting)
    .option(...EXECUTOR)
    .option('--priority <number>', 'of the missions that wait, the highest goes first (default: 0)', anyNumber)
    .option('--urgent', 'pause the running missions until this one has ended')
    .option('--id <id>', "the mission's id; sending the same one again starts no second mission")
    .option('--no-wait', 'print its id and end')
    .option('--json', 'print the result as JSON')
    .action((mission: string, flags: Flags) => send(mission, flags).finally(exitWhenFlushed));
}

/** A host reads XML alone, so a task file is compiled here. */
async function xmlOf(file: string, tree: string | undefined): Promise<string> {
  if (!isTaskFile(file)) return readMissionText(file);
  const { formatMission } = await import('../../xml/format-mission.js');
  return formatMission(await readTasks(file, { tree }));
}

async function commandFor(mission: string, flags: Flags): Promise<TaskCommand> {
  const { id = uuid(), tree, set: blackboard, priority, urgent } = flags;
  const isFile = /\.(xml|ya?ml)$/i.test(mission) || (existsSync(mission) && /[./\\]/.test(mission));
  if (!isFile && tree)
    throw InputError.at({ file: '--tree' }, 'wrong-call', 'It is for a file. A library mission runs its main tree.');
  const source = isFile ? { missionPlan: await xmlOf(mission, tree), tree } : { tree: mission };
  return { id, ...source, blackboard, priority, urgent };
}

async function send(mission: string, flags: Flags): Promise<void> {
  const { url, executor, json } = flags;
  const command = await commandFor(mission, flags);
  const connection = connectionTo(flags);
  const info = await connection.call<SiteInfo>('GET', 'api/info');
  const inFile = (diagnostics: readonly Diagnostic[]) =>
    new InputError(diagnostics.map((each) => (each.file === SENT_FILE ? { ...each, file: mission } : each)));
  const taken = await connection
    .call<MissionDetail>('POST', 'api/missions', { ...command, executor })
    .catch((error) => {
      // If it only got no answer, the transport tries again with the same id.
      if (flags.wait && error.isPassing) return undefined;
      throw error instanceof InputError ? inFile(error.diagnostics) : error;
    });
  console.error(
    '%s',
    printable(
      `Sent ${mission} to ${url} (${robotsInWords(info)}) as ${command.id}${taken?.status === 'QUEUED' ? ', queued' : ''}.`,
    ),
  );
  if (!flags.wait) return json ? printJson(taken) : console.log('%s', command.id);

  let doing = '';
  const task = httpTransport(url, { token: hostToken(), executor }).submit(
    command,
    ({ elapsedMs, running }: TaskFeedback) => {
      const now = running.map(({ path }) => path).join(', ');
      if (now !== doing) console.error('%s', `${seconds(elapsedMs).padStart(10)}  ${printable(now)}`);
      doing = now;
    },
  );
  const cancelPath = `api/missions/${encodeURIComponent(task.id)}/cancel`;
  onStopSignal((signal) => {
    connection.call('POST', cancelPath, { reason: `canceled by ${signal}` }).catch(() => task.cancel());
  });
  const result = await task.result;
  reportResult({ ...result, reason: result.reason?.replace(`${SENT_FILE}:`, () => `${mission}:`) }, json);
}
