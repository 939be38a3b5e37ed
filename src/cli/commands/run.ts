import type { Command } from 'commander';
import type { ChosenExecutor, OneRun } from '../../host/one-run.js';
import type { Mission } from '../../mission/mission.js';
import type { TreeDefinition } from '../../tree/definition.js';
import { MISSION_ARGUMENT, readMissionArgument } from '../options/mission-argument.js';
import { executorFrom } from '../options/setting-options.js';
import { type RunFlags, runMission, withRunOptions } from '../run-mission.js';
import { exitWhenFlushed, reserveStdout } from '../terminal.js';

/** Where the mission comes from. Commands that make one from another kind of file share all of `run` through this. */
export interface MissionSource<Own = unknown> {
  /** What the command's argument is. */
  readonly file: string;
  read(file: string, flags: RunFlags & Own, chosen: ChosenExecutor): Promise<TreeDefinition>;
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
  const chosen = await executorFrom(flags);
  const definition = await source.read(file, flags, chosen);
  const begin = ({ executor, store }: OneRun): Mission => {
    const left = store?.history.unfinished().length;
    if (left)
      console.error(
        '%s',
        `${store.file} has unfinished missions (${left}). This is a new one; see missiontree resume.`,
      );
    // Nobody could resume an interrupted mission in this process, so this one must not wait for what that keeps.
    const mission = executor.start(definition, { tree, blackboard, repeat, urgent: Boolean(left) });
    source.watch?.(mission, flags);
    return mission;
  };
  await runMission(flags, { chosen, definition, title: file, begin });
}
