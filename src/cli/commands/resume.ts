import type { Command } from 'commander';
import type { Executor } from '../../mission/executor.js';
import type { Mission } from '../../mission/mission.js';
import type { Run } from '../../store/records.js';
import { openStore, type Store } from '../../store/store.js';
import { InputError } from '../../text/diagnostic.js';
import { type RunFlags, runMission, withRunOptions } from '../run-mission.js';
import { exitWhenFlushed, printJson, reserveStdout } from '../terminal.js';

interface Flags extends RunFlags {
  readonly store: string;
  readonly discard?: boolean;
}

export function define(command: Command): void {
  withRunOptions(command)
    .description('go on with a mission whose process has ended; give the options that it was run with')
    .argument('[id]', 'the run, or the beginning of its id; not needed when one is unfinished')
    .option('--discard', 'end it as CANCELED in place of going on; with --ros its goals are canceled too')
    .action((id: string | undefined, flags: Flags) => resume(id, flags).finally(exitWhenFlushed));
  for (const option of command.options) {
    if (option.long === '--store') option.makeOptionMandatory();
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
  if (flags.json) reserveStdout();
  const store = openStore(flags.store, { create: false });
  try {
    const run = choose(store, id);
    if (flags.discard && !flags.ros) return discard(store, run, flags);
    const begin = async (executor: Executor): Promise<Mission> => {
      const started = new Promise<Mission>((resolve) => executor.once('start', resolve));
      await store.resume(run.id, executor);
      const mission = await started;
      mission.resume();
      return mission;
    };
    const setup = { definition: store.definitionOf(run.id), title: run.name, store };
    await runMission(flags, { ...setup, begin: flags.discard ? () => discard(store, run, flags) : begin });
  } finally {
    store.close();
  }
}

function discard(store: Store, { id, name }: Run, { json }: Flags): undefined {
  store.discard(id);
  if (json) printJson(store.history.find(id));
  else console.log('%s', `${name} (${id}) is CANCELED. No cleanup ran.`);
}
