import { existsSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { readScenario } from '../../host/files/scenario-file.js';
import { listFiles } from '../../platform/read-mission-folder.js';
import type { ScenarioFile } from '../../rehearsal/scenario/scenario-data.js';
import { InputError } from '../../text/diagnostic.js';
import { parseYaml } from '../../text/parse-yaml.js';

/** One mission with one scenario, by their paths. Without a mission, the scenario names it. */
export interface Case {
  readonly mission?: string;
  readonly scenario?: string;
}

export const isFolder = (path: string | undefined): path is string =>
  path !== undefined && existsSync(path) && statSync(path).isDirectory();

/** What a command's argument and its `--scenario` ask for. Either may be a folder of scenarios. */
export function casesOf(argument: string, scenario: string | undefined): Case[] {
  if (isFolder(argument) && scenario !== undefined) {
    throw InputError.at({ file: argument }, 'wrong-call', 'With --scenario, name a mission file and not a folder.');
  }
  const folder = [argument, scenario].find(isFolder);
  if (folder === undefined) return [{ mission: argument, scenario }];
  const files = listFiles(folder, /\.(?:ya?ml|json)$/i);
  if (files.length === 0) throw InputError.at({ file: folder }, 'no-scenarios', 'It holds no .yaml or .json file.');
  return files.map((file) => ({ mission: folder === argument ? undefined : argument, scenario: file }));
}

/** Reads the scenario of a case, and finds its mission. */
export async function openCase({ mission, scenario: path }: Case): Promise<{ file: string; scenario?: ScenarioFile }> {
  if (path === undefined) return { file: mission ?? '' };
  const scenario = await readScenario(path);
  if (mission !== undefined) return { file: mission, scenario };
  const named = (parseYaml(scenario.text, path).data as { mission?: unknown } | null)?.mission;
  if (typeof named === 'string') return { file: isAbsolute(named) ? named : join(dirname(path), named), scenario };
  const advice = 'Add "mission: ../patrol.xml", or name the mission and give this folder to --scenario.';
  throw InputError.at({ file: path }, 'no-mission', `It names no mission. ${advice}`);
}
