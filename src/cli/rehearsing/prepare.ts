import { type Command, Option } from 'commander';
import { wireRehearsals } from '../../host/assembly/rehearsal-wiring.js';
import { readLibraryFiles } from '../../host/files/library-files.js';
import { readMission } from '../../platform/read-mission.js';
import { findMissionFiles } from '../../platform/read-mission-folder.js';
import type { RehearseOptions } from '../../rehearsal/options.js';
import type { ScenarioFile } from '../../rehearsal/scenario/scenario-data.js';
import type { TreeDefinition } from '../../tree/definition.js';
import { confirmOnTerminal } from '../ask-on-terminal.js';
import { MISSION_ARGUMENT, type MissionArgumentFlags, readMissionArgument } from '../options/mission-argument.js';
import { type MissionFlags, withMissionOptions } from '../options/mission-options.js';
import { withReadingOptions } from '../options/reading-options.js';
import { executorFrom, type SettingFlags, settingsFor, withSettingOptions } from '../options/setting-options.js';
import { MODELS } from '../options/shared-flags.js';

/** The flags that `rehearse` and `verify` share. */
export interface RehearsingFlags extends MissionArgumentFlags, MissionFlags, SettingFlags {
  readonly scenario?: string;
  readonly models?: string[];
  readonly real?: boolean;
  readonly save?: string;
  readonly json?: boolean;
  readonly github?: boolean;
  readonly junit?: string;
}

export function withRehearsingOptions(command: Command): Command {
  command
    .argument('<file>', `${MISSION_ARGUMENT}; or a folder of scenarios that name their missions`)
    .option('--scenario <path>', 'a YAML file of what the leaves do and what is expected, or a folder of them')
    .option(...MODELS)
    .option('--json', 'print the report as JSON')
    .addOption(new Option('--github', 'print annotations for GitHub Actions').conflicts('json'))
    .option('--junit <file>', 'write the verdicts as JUnit XML');
  return withSettingOptions(withReadingOptions(withMissionOptions(command)), 'rehearse');
}

/** Reads a mission, and assembles the simulated executor that it is to be tried on. */
export async function prepare(
  file: string,
  scenario: ScenarioFile | undefined,
  flags: RehearsingFlags,
  trips?: Parameters<typeof wireRehearsals>[1]['trips'],
): Promise<{ definition: TreeDefinition; options: RehearseOptions }> {
  const chosen = await executorFrom(flags);
  const definition = await readMissionArgument(file, flags, chosen);
  const models = await Promise.all((flags.models ?? []).flatMap(findMissionFiles).map((path) => readMission(path)));
  const context = {
    mission: definition,
    reading: { subtrees: chosen.host.subtrees, format: flags.format },
    scheduling: chosen.hostFile === undefined ? {} : { library: await readLibraryFiles(chosen.host) },
    rehearsedHost: chosen.hostFile === undefined ? undefined : chosen.host,
    confirm: confirmOnTerminal,
    trips,
  };
  const wiring = await wireRehearsals(settingsFor(chosen, definition), context, scenario, flags);
  return { definition, options: { ...wiring, models, tree: flags.tree, blackboard: flags.set } };
}
