import type { Command } from 'commander';
import type { Executor } from '../../mission/executor.js';
import type { Mission } from '../../mission/mission.js';
import type { TreeDefinition } from '../../tree/definition.js';
import { MISSION_ARGUMENT, readMissionArgument } from '../options/mission-argument.js';
import { type RunFlags, runMission, withRunOptions } from '../run-mission.js';
import { exitWhenFlushed, reserveStdout } from '../terminal.js';

/** Where the mission comes from. Commands that make one from another kind of file share all of `run` through this. */
export interface MissionSource<Own = unknown> {
  /** What the command's argument is. */
  readonly file: string;
  read(file: string, flags: RunFlags & Own): Promise<TreeDefinition>;
  /** Called before the first tick. */
  watch?(mission: Mission, flags: RunFlags & Own): void;
}

const missionFile: MissionSource = { file: MISSION_ARGUMENT, read: readMissionArgument };

export function define(command: Command, source: MissionSource = missionFile): void {
  withRunOptions(command)
    .description('run a mission')
    .argument('<file>', source.file)
    .action((file: string, flags: RunFlags) => run(file, flags, source).finally(exitWhenFlushed));
}

async function run(file: string, flags: RunFlags, source: MissionSource): Promise<void> {
  const { tree, set: blackboard, repeat } = flags;
  if (flags.json) reserveStdout();
  const definition = await source.read(file, flags);
  const store = flags.store === undefined ? undefined : (await import('../../store/store.js')).openStore(flags.store);
  const begin = (executor: Executor): Mission => {
    const mission = executor.start(definition, { tree, blackboard, repeat });
    source.watch?.(mission, flags);
    return mission;
  };
  try {
    const left = store?.history.unfinished().length;
    if (left)
      console.error(
        '%s',
        `${flags.store} has unfinished missions (${left}). This is a new one; see missiontree resume.`,
      );
    await runMission(flags, { definition, title: file, store, begin });
  } finally {
    store?.close();
  }
}
