import { statSync } from 'node:fs';
import { catalogOf } from '../../mission/catalog.js';
import { type CheckMissionOptions, checkerOptions } from '../../mission/check-mission.js';
import { type MissionFilesOptions, missionFiles, readMissionText } from '../../platform/read-mission.js';
import { findMissionFiles } from '../../platform/read-mission-folder.js';
import { type Diagnostic, formatDiagnostic, InputError } from '../../text/diagnostic.js';
import type { ModelDefinition, TreeDefinition } from '../../tree/definition.js';
import { checkDefinition, sortByPlace } from '../../xml/check/check-definition.js';
import { withoutSuppressed } from '../../xml/check/suppressions.js';
import { type LenientReading, type MissionFiles, parseLeniently } from '../../xml/parse-mission.js';
import { assemble, type Wiring } from '../assembly/assemble.js';
import { completeFor } from '../assembly/complete-settings.js';
import type { ExecutorSettings } from '../executor-settings.js';
import { findMissionSources } from '../files/mission-sources.js';
import { isTaskFile, readTasksLeniently } from '../files/task-file.js';
import { isWaypointFile, namedWaypointProblems, waypointProblems } from '../files/waypoint-file.js';
import { AssumedLocations } from './assumed-locations.js';

/** How to check files. The standard plugins are always there, unless one of `plugins` has the same name. */
export interface CheckFilesOptions
  extends Omit<CheckMissionOptions, 'file' | 'files' | 'tree' | 'models'>,
    MissionFilesOptions {
  /** The paths of files whose `TreeNodesModel` entries stand for nodes. */
  readonly models?: readonly string[];
  /** The path of a file of named poses. Default: `locations.yaml` beside each mission; failing that, any name passes with a warning. */
  readonly locations?: string;
  /** The path of an arms file. Default: `NAME.arms.yaml` beside each mission `NAME.xml`. */
  readonly arms?: string;
  /** The path of a recovery file. Default: `NAME.recovery.yaml` beside each mission. */
  readonly recovery?: string;
  /** The path of a database. Default: `NAME.data.yaml` beside each mission, or `data.yaml` beside a task file. */
  readonly data?: string;
  /** The tree that is to run, in place of the main one. Of a task file, only this task and those that it calls are checked. */
  readonly tree?: string;
}

/** What `checkFiles` found. */
export interface CheckReport {
  /** The files that were named or found, without those that only they include. */
  readonly files: readonly string[];
  /** The errors and warnings, by file and line. */
  readonly diagnostics: readonly Diagnostic[];
}

/**
 * Checks mission and waypoint files, and all missions, task files, models and Groot projects in and below folders.
 *
 * @throws InputError if a path does not exist, a folder holds no mission, or a file of models cannot be read.
 */
export function checkFiles(paths: readonly string[], options: CheckFilesOptions = {}): Promise<CheckReport> {
  const { locations, arms, recovery, data } = options;
  return checkAlone(paths, { locations, arms, recovery, data }, options);
}

/** Checks each mission against what `run` would give it with these settings. `options` has the owner's nodes. */
export function checkAlone(
  paths: readonly string[],
  given: ExecutorSettings,
  options: CheckFilesOptions,
): Promise<CheckReport> {
  const { nodes, enums, trees, plugins } = options;
  return checkFilesIn(paths, options, async (mission) => {
    const settings = completeFor(given, mission);
    const assumed = new AssumedLocations();
    const assembly = await assemble(settings, { mission, own: { nodes, enums, trees, plugins }, locations: assumed });
    return { settings, wiring: await assembly.wire(), assumed };
  });
}

/** What a mission would run with. */
interface CheckSetting {
  readonly settings: ExecutorSettings;
  readonly wiring: Wiring;
  readonly assumed?: AssumedLocations;
}

export async function checkFilesIn(
  paths: readonly string[],
  options: CheckFilesOptions,
  settingFor: (definition: TreeDefinition) => Promise<CheckSetting>,
): Promise<CheckReport> {
  const disk = missionFiles(options);
  const read = (file: string, tree?: string) =>
    parseLeniently(readMissionText(file), { file, format: options.format, tree, files: disk });
  const files = [...new Map(paths.flatMap(findMissionSources).map((file) => [disk.identify(file), file])).values()];
  const models = (options.models ?? []).flatMap(findMissionFiles).map((file) => modelsOf(read(file)));

  const found = new Map<string, Diagnostic>();
  const add = (diagnostics: readonly Diagnostic[]): void => {
    for (const diagnostic of diagnostics) found.set(formatDiagnostic(diagnostic), diagnostic);
  };
  const readings: LenientReading[] = [];
  const taskFiles = new Set<string>();
  for (const file of files) {
    try {
      if (isTaskFile(file)) taskFiles.add(file);
      if (taskFiles.has(file)) readings.push(await readTasksLeniently(file, options));
      else if (isWaypointFile(file)) add(await waypointProblems(file));
      else readings.push(read(file, options.tree));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      add(error.diagnostics);
    }
  }

  const knowledge = knowledgeOf(readings);
  for (const reading of outermost(readings, disk.identify)) {
    const { definition } = reading;
    const { settings, wiring, assumed } = await settingFor(definition);
    const rules = settings.recovery
      ? await (await import('./check-recovery.js')).checkRules(settings, definition, wiring.trees)
      : { given: [], warnings: [] };
    const vocabulary = { ...options, ...wiring, models, given: [...(options.given ?? []), ...rules.given] };
    const problems = checkDefinition(reading, catalogOf(vocabulary), { ...checkerOptions(vocabulary), ...knowledge });
    add(taskFiles.has(definition.file) ? inTaskTerms(problems, reading.errors) : problems);
    add(rules.warnings);
    add(assumed?.warningsFor(definition) ?? []);
    add(await locationWarnings(settings));
    add(await namedWaypointProblems(definition));
  }
  return { files, diagnostics: withoutSuppressed(sortByPlace([...found.values()]), textIn(disk)) };
}

async function locationWarnings({ locations: file }: ExecutorSettings): Promise<readonly Diagnostic[]> {
  // A pipe was emptied when the plugins were made.
  if (file === undefined || !statSync(file, { throwIfNoEntry: false })?.isFile()) return [];
  return (await (await import('../../navigation/read-files.js')).readLocations(file)).warnings;
}

/** A pipe cannot be read a second time, and a finding may be about something that is no file. */
const textIn = (disk: MissionFiles) => (file: string) => {
  try {
    return disk.read(file);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
};

/** The reader of task files follows their variables itself, and speaks of them in the file's words. */
const ABOUT_KEYS = ['never-written', 'written-later', 'similar-key', 'text-or-key'];

/** The checker's findings for a task file, without those on lines where the reader has found the cause. */
function inTaskTerms(found: readonly Diagnostic[], own: readonly Diagnostic[]): Diagnostic[] {
  const lines = new Set(own.map(({ line }) => line));
  return [...own, ...found.filter(({ code, line }) => !ABOUT_KEYS.includes(code) && !lines.has(line))];
}

function modelsOf({ definition, errors }: LenientReading): TreeDefinition {
  if (errors.length > 0) throw new InputError(errors);
  return definition;
}

/** A file that another includes is checked as a part of that one, where its models and its keys are known. */
function outermost(readings: readonly LenientReading[], identify: (file: string) => string): LenientReading[] {
  const covered = new Set<string>();
  return readings
    .toSorted((a, b) => b.files.length - a.files.length)
    .filter(({ definition, files }) => {
      if (covered.has(identify(definition.file))) return false;
      for (const { file } of files) covered.add(identify(file));
      return true;
    });
}

/** What the files can learn from each other: where a tree is, and the models in files that hold nothing else. */
export function knowledgeOf(readings: readonly LenientReading[]) {
  const elsewhere = new Map<string, string>();
  const likely = new Map<string, ModelDefinition>();
  for (const { file, trees, models } of readings.flatMap(({ files }) => files.slice(-1))) {
    for (const { id } of trees) elsewhere.set(id, file);
    for (const model of trees.length === 0 ? models : []) {
      // Palettes of several releases differ, and a port of any of them may be meant.
      const ports = [...(likely.get(model.type)?.ports ?? []), ...model.ports];
      likely.set(model.type, { ...model, ports: [...new Map(ports.map((port) => [port.name, port])).values()] });
    }
  }
  return { elsewhere, likelyModels: [...likely.values()] };
}
