import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { wireRehearsals } from '../../host/assembly/rehearsal-wiring.js';
import { readLibraryFiles } from '../../host/files/library-files.js';
import { readScenario } from '../../host/files/scenario-file.js';
import { readMission } from '../../platform/read-mission.js';
import { findMissionFiles } from '../../platform/read-mission-folder.js';
import { writeOutput } from '../../platform/write-output.js';
import type { RehearsalProgress, RehearseOptions } from '../../rehearsal/options.js';
import { rehearse } from '../../rehearsal/rehearse.js';
import { type RehearsalReport, reportLines } from '../../rehearsal/report/report.js';
import type { Exploration } from '../../rehearsal/search/exploration.js';
import { explore } from '../../rehearsal/search/explore.js';
import { rehearseMany } from '../../rehearsal/search/rehearse-many.js';
import { InputError, messageOf } from '../../text/diagnostic.js';
import type { TreeDefinition } from '../../tree/definition.js';
import { confirmOnTerminal } from '../ask-on-terminal.js';
import { ExitStatus } from '../exit-status.js';
import { wholeNumber } from '../options/flag-values.js';
import {
  MISSION_ARGUMENT,
  type MissionArgumentFlags,
  readMissionArgument,
  withWaypointOptions,
} from '../options/mission-argument.js';
import { type MissionFlags, withMissionOptions } from '../options/mission-options.js';
import { type PlotFlags, plotFrom, plotOption } from '../options/plot-option.js';
import { withReadingOptions } from '../options/reading-options.js';
import { executorFrom, type SettingFlags, settingsFor, withSettingOptions } from '../options/setting-options.js';
import { MODELS, SEED, timeLimit } from '../options/shared-flags.js';
import { exitWhenFlushed, isLive, printable, printJson, reserveStdout, showProgress } from '../terminal.js';

interface Flags extends MissionArgumentFlags, MissionFlags, SettingFlags, PlotFlags {
  readonly scenario?: string;
  readonly real?: boolean;
  readonly models?: string[];
  readonly seed?: number;
  readonly timeLimit?: number;
  readonly maxSteps?: number;
  readonly runs?: number;
  readonly explore?: boolean;
  readonly maxFaults?: number;
  readonly maxRounds?: number;
  readonly cancels: boolean;
  readonly maxRehearsals?: number;
  readonly save?: string;
  readonly json?: boolean;
}

/** How often progress is shown: on a terminal, and as plain lines. */
const PROGRESS_MS = { live: 100, plain: 10_000 };

export function define(command: Command): void {
  const ofSearch = (flags: string, description: string) => new Option(flags, description).implies({ explore: true });
  command
    .description('try a mission in virtual time, with stand-ins for the nodes that have no code here')
    .argument('<file>', MISSION_ARGUMENT)
    .option('--scenario <file>', 'a YAML file of what the leaves do, what happens when, and what is expected')
    .option('--real', 'run the code of your own actions, which are otherwise stood in for')
    .option(...MODELS)
    .option(...SEED)
    .option(...timeLimit('1h of virtual time'))
    .option(
      '--max-steps <count>',
      'or after so many timeline entries and repeated ticks (default: 200000)',
      wholeNumber(1),
    )
    .option('--json', 'print the report as JSON');
  withSettingOptions(withReadingOptions(withMissionOptions(command)), 'rehearse')
    .addOption(plotOption())
    .optionsGroup('Many rehearsals:')
    .addOption(
      new Option('--runs <count>', 'rehearse under so many seeds, for the success rate and the durations')
        .argParser(wholeNumber(1))
        .conflicts(['explore', 'plot']),
    )
    .addOption(
      new Option('--explore', 'try every way in which leaves can fail, hang and be canceled').conflicts('plot'),
    )
    .addOption(
      ofSearch('--max-faults <count>', 'the most faults in one rehearsal (default: 2)').argParser(wholeNumber(0)),
    )
    .addOption(
      ofSearch('--max-rounds <count>', "how many of a leaf's calls get faults (default: 3)").argParser(wholeNumber(1)),
    )
    .addOption(ofSearch('--no-cancels', 'leave the cancels out'))
    .addOption(
      ofSearch('--max-rehearsals <count>', 'stop the search there (default: 200000)').argParser(wholeNumber(1)),
    )
    .addOption(ofSearch('--save <folder>', 'write the scenario that replays each finding into this folder'))
    .optionsGroup('Options:');
  withWaypointOptions(command).action((file: string, flags: Flags) => run(file, flags).finally(exitWhenFlushed));
}

async function run(file: string, flags: Flags): Promise<void> {
  const { tree, set: blackboard, seed, timeLimit: timeLimitMs, maxSteps, json } = flags;
  if (json) reserveStdout();
  const chosen = await executorFrom(flags);
  const definition = await readMissionArgument(file, flags, chosen);
  const scenario = flags.scenario === undefined ? undefined : await readScenario(flags.scenario);
  const models = await Promise.all((flags.models ?? []).flatMap(findMissionFiles).map((path) => readMission(path)));
  const plot = await plotFrom(flags);
  const context = {
    mission: definition,
    reading: { subtrees: chosen.host.subtrees, format: flags.format },
    scheduling: chosen.hostFile === undefined ? {} : { library: await readLibraryFiles(chosen.host) },
    rehearsedHost: chosen.hostFile === undefined ? undefined : chosen.host,
    confirm: confirmOnTerminal,
    trips: plot.trips,
  };
  const wiring = await wireRehearsals(settingsFor(chosen, definition), context, scenario, flags);
  if (flags.save !== undefined) makeFolder(flags.save);

  const interruption = new AbortController();
  const { signal } = interruption;
  process.once('SIGINT', () => interruption.abort());
  console.error('%s', `Rehearsing ${file}: simulated robot, virtual time.`);
  const options = { ...wiring, models, tree, blackboard, seed, timeLimitMs, maxSteps, signal };
  const report = await reportOn(definition, options, flags).catch((error) => {
    if (error !== signal.reason) throw error;
  });
  process.exitCode = signal.aborted || !report ? ExitStatus.canceled : exitStatusOf(report);
  if (json) printJson(report ?? { status: 'CANCELED', reason: 'interrupted' });
  else if (report) process.stdout.write(`${reportLines(report).map(printable).join('\n')}\n`);
  if (report && 'timeline' in report) plot.write(file, report);
  if (report && 'endless' in report && flags.save !== undefined) saveReplays(report, flags.save);
}

async function reportOn(definition: TreeDefinition, options: RehearseOptions, flags: Flags): Promise<RehearsalReport> {
  const { runs, maxFaults, maxRounds, cancels, maxRehearsals } = flags;
  const onProgress = progressLine();
  try {
    if (runs !== undefined) return await rehearseMany(definition, { ...options, runs, onProgress });
    if (!flags.explore) return await rehearse(definition, options);
    return await explore(definition, { ...options, maxFaults, maxRounds, cancels, maxRehearsals, onProgress });
  } finally {
    showProgress();
  }
}

function progressLine(): (progress: RehearsalProgress) => void {
  let shownAt = performance.now();
  return ({ done, waiting }) => {
    if (performance.now() - shownAt < PROGRESS_MS[isLive() ? 'live' : 'plain']) return;
    shownAt = performance.now();
    const show = isLive() ? showProgress : console.error;
    show(`${done} rehearsed, ${waiting} waiting. Ctrl-C reports on those so far.`);
  };
}

/** Where there are expectations, they alone decide: a scenario may well be about a mission that fails. */
function exitStatusOf(report: RehearsalReport): number {
  const by = (isGood: boolean): number => (isGood ? ExitStatus.success : ExitStatus.negative);
  if (report.verdicts.length > 0) return by(report.verdicts.every(({ outcome }) => outcome !== 'broken'));
  if ('endless' in report) return by(report.endless.length === 0);
  if ('runs' in report) return by(report.successRate > 0);
  return report.status === 'CANCELED' ? ExitStatus.canceled : by(report.status === 'SUCCEEDED');
}

function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw InputError.at({ file: folder }, 'cannot-write', `This folder cannot be made: ${messageOf(error)}.`);
  }
}

function saveReplays({ verdicts, endless }: Exploration, folder: string): void {
  for (const [kind, findings] of Object.entries({ expectation: verdicts, endless })) {
    for (const [index, { counterexample }] of findings.entries()) {
      if (!counterexample) continue;
      const path = join(folder, `${kind}-${index + 1}.yaml`);
      writeOutput(path, counterexample.scenario);
      console.error('%s', `Wrote ${path}.`);
    }
  }
}
