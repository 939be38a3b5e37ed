// The mission that `run` and `rehearse` are given: a mission file, a task file or a waypoint file.
import { basename } from 'node:path';
import { type Command, Option } from 'commander';
import { readMissionSource } from '../../host/files/mission-sources.js';
import { isTaskFile } from '../../host/files/task-file.js';
import {
  checkWaypointFiles,
  isWaypointFile,
  type WaypointSettings,
  waypointMission,
} from '../../host/files/waypoint-file.js';
import type { ChosenExecutor } from '../../host/one-run.js';
import { InputError } from '../../text/diagnostic.js';
import type { TreeDefinition } from '../../tree/definition.js';
import { wholeNumber } from './flag-values.js';
import type { ReadingFlags } from './reading-options.js';
import { HOST_FILE } from './shared-flags.js';

export const MISSION_ARGUMENT = 'a mission file, a Groot project, a task file or a waypoint file';

/** The flags by which such a file is read. */
export interface MissionArgumentFlags extends ReadingFlags, WaypointSettings {
  readonly tree?: string;
}

export function withWaypointOptions(command: Command): Command {
  const onFailure = new Option('--on-failure <what>', 'what to do when a waypoint fails (default: stop)');
  return command
    .optionsGroup('Waypoint files:')
    .addOption(onFailure.choices(['stop', 'skip', 'retry']))
    .option('--retries <count>', 'how many more tries "retry" makes (default: 2)', wholeNumber(0))
    .option('--confirm', 'ask before each next waypoint; no cancels the rest')
    .optionsGroup('Options:');
}

/** The definition in a mission file or a task file, or the one that drives to the waypoints in a waypoint file. */
export async function readMissionArgument(
  file: string,
  flags: MissionArgumentFlags,
  { host, settings }: ChosenExecutor,
): Promise<TreeDefinition> {
  if (basename(file) === HOST_FILE)
    throw InputError.at({ file }, 'wrong-call', "This is a host's file, and no mission. Give it to missiontree serve.");
  if (isWaypointFile(file) && !isTaskFile(file)) return waypointMission(file, flags);
  const ofWaypoints = { '--confirm': flags.confirm, '--on-failure': flags.onFailure, '--retries': flags.retries };
  const [given] = Object.entries(ofWaypoints).find(([, value]) => value !== undefined) ?? [];
  if (given) {
    const message = `${given} is for a waypoint file. In a mission, set that port of FollowWaypoints.`;
    throw InputError.at({ file }, 'not-waypoints', message);
  }
  const definition = await readMissionSource(file, {
    subtrees: host.subtrees,
    format: flags.format,
    tree: flags.tree,
    data: settings.data,
  });
  await checkWaypointFiles(definition);
  return definition;
}
