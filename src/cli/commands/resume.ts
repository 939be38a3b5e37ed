import { type Command, Option } from 'commander';
import type { Connection } from '../../console/client/connection.js';
import type { OneRun } from '../../host/one-run.js';
import type { Mission } from '../../mission/mission.js';
import type { Run } from '../../store/records.js';
import { openStore, type Store } from '../../store/store.js';
import { InputError } from '../../text/diagnostic.js';
import { executorFrom } from '../options/setting-options.js';
import { DISCARD } from '../options/shared-flags.js';
import { onStoreOrHost } from '../options/store-options.js';
import { connectionTo, type RemoteFlags, withHostUrl } from '../remote/remote-host.js';
import { resumeOn } from '../remote/remote-resume.js';
import { type RunFlags, runMission, withRunOptions } from '../run-mission.js';
import { exitWhenFlushed, printJson, reserveStdout } from '../terminal.js';

interface Flags extends RunFlags, RemoteFlags {
  readonly all?: boolean;
  readonly cancel?: boolean;
  readonly discard?: boolean;
}

export function define(command: Command): void {
  withHostUrl(withRunOptions(command))
    .description('go on with a mission on a running host, or from a store with the options that it was run with')
    .argument('[id]', 'the run, or the beginning of its id; not needed when one is unfinished')
    .option('--all', 'every mission that has not ended')
    .addOption(new Option('--cancel', 'run only its cleanups, and end it as CANCELED').conflicts('discard'))
    .option(...DISCARD)
    .action((id: string | undefined, flags: Flags) => resume(id, flags).finally(exitWhenFlushed));
  for (const option of command.options) {
    // These are taken so that a command line can be reused. The stored mission has its own.
    if (/^--(tree|set|repeat|format|subtrees|on-failure|retries|confirm)$/.test(option.long ?? '')) option.hideHelp();
  }
}

function choose({ file, history }: Store, id: string | undefined): Run {
  if (id !== undefined) return history.find(id);
  const runs = history.unfinished();
  if (runs.length === 1) return runs[0];
  if (runs.length === 0)
    throw InputError.at({ file }, 'nothing-to-resume', 'All its missions have ended. See missiontree history.');
  const list = runs.map((run) => `${run.id} (${run.name})`).join(', ');
  throw InputError.at({ file }, 'several-unfinished', `Several missions are unfinished. Name one: ${list}.`);
}

async function resume(id: string | undefined, flags: Flags): Promise<void> {
  const onHost = (connection: Connection) => resumeOn(connection, id, flags);
  if ((flags.store ?? flags.host) === undefined) return onHost(connectionTo(flags));
  await onStoreOrHost({ store: flags.store, host: flags.host }, ({ file }) => resumeHere(file, id, flags), onHost);
}

async function resumeHere(file: string, id: string | undefined, flags: Flags): Promise<void> {
  const found = find(file, id, flags);
  if (flags.json) reserveStdout();
  if (!found) return;
  const { run, definition } = found;
  const begin = async ({ executor, store, assembly }: OneRun): Promise<Mission> => {
    if (flags.virtual && !store?.ranInVirtualTime(run.id)) refuseOwnLeaves(run, assembly);
    const started = new Promise<Mission>((resolve) => executor.once('start', resolve));
    store?.handOver(run.id, executor);
    await (flags.cancel ? executor.commands.cancel(run.id) : executor.commands.resume(run.id));
    const mission = await started;
    mission.resume();
    return mission;
  };
  await runMission(flags, {
    chosen: await executorFrom({ ...flags, executor: flags.executor ?? run.executor }),
    definition,
    title: run.name,
    begin: flags.discard ? ({ store }) => store && discard(store, run, flags) : begin,
  });
}

/** The run to go on with. A discard that has no goals to cancel needs no executor, and is done here. */
function find(file: string, id: string | undefined, flags: Flags) {
  const store = openStore(file, { create: false });
  try {
    if (flags.all)
      throw InputError.at({ file }, 'wrong-call', '--all needs a running host. Start it with serve --resume.');
    const run = choose(store, id);
    const needsNoExecutor = (flags.discard && !flags.ros) || (flags.cancel && run.status === 'QUEUED');
    return needsNoExecutor ? discard(store, run, flags) : { run, definition: store.definitionOf(run.id) };
  } finally {
    store.close();
  }
}

/** Their code would really run, and the waits between them would vanish. */
function refuseOwnLeaves({ id, name }: Run, { needs }: OneRun['assembly']): void {
  const leaf = needs?.ownNodes.find(({ kind }) => kind === 'action' || kind === 'condition');
  if (!leaf) return;
  const message = `${name} (${id}) ran in real time, and has your own ${leaf.type}, whose code would run with no waits. Resume it without --virtual.`;
  throw InputError.at({ file: '--virtual' }, 'other-time', message);
}

function discard(store: Store, { id, name }: Run, { json }: Flags): undefined {
  store.discard(id);
  if (json) printJson(store.history.find(id));
  else console.log('%s', `${name} (${id}) is CANCELED. No cleanup ran.`);
}
