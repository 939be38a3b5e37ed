import { type Command, Option } from 'commander';
import { rehearse } from '../../rehearsal/rehearse.js';
import type { RehearsalReport } from '../../rehearsal/report/report.js';
import { starterScenario } from '../../rehearsal/scenario/starter.js';
import { explore } from '../../rehearsal/search/explore.js';
import { rehearseMany } from '../../rehearsal/search/rehearse-many.js';
import { InputError } from '../../text/diagnostic.js';
import { wholeNumber } from '../options/flag-values.js';
import { withWaypointOptions } from '../options/mission-argument.js';
import { type PlotFlags, plotFrom, plotOption } from '../options/plot-option.js';
import { SEED, timeLimit } from '../options/shared-flags.js';
import { isFolder } from '../rehearsing/cases.js';
import { prepare, type RehearsingFlags, withRehearsingOptions } from '../rehearsing/prepare.js';
import type { Check } from '../rehearsing/results.js';
import { runCases } from '../rehearsing/run-cases.js';
import { exitWhenFlushed, printOutput, reserveStdout } from '../terminal.js';

interface Flags extends RehearsingFlags, PlotFlags {
  readonly starter?: boolean;
  readonly seed?: number;
  readonly timeLimit?: number;
  readonly maxSteps?: number;
  readonly runs?: number;
  readonly explore?: boolean;
  readonly maxFaults?: number;
  readonly maxRounds?: number;
  readonly cancels: boolean;
  readonly hangs: boolean;
  readonly failOnHang?: boolean;
  readonly maxRehearsals?: number;
}

export function define(command: Command): void {
  const ofSearch = (flags: string, description: string) => new Option(flags, description).implies({ explore: true });
  withRehearsingOptions(command)
    .description('try a mission in virtual time, with stand-ins for your own actions and for nodes that have no code')
    .option('--real', 'run the code of your own actions')
    .addOption(
      new Option('--starter', 'print a scenario to begin with').conflicts([
        'scenario',
        'json',
        'runs',
        'explore',
        'junit',
      ]),
    )
    .option(...SEED)
    .option(...timeLimit('1h of virtual time'))
    .option(
      '--max-steps <count>',
      'or after so many timeline entries and repeated ticks (default: 200000)',
      wholeNumber(1),
    )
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
    .addOption(ofSearch('--no-hangs', 'leave the hangs out'))
    .addOption(ofSearch('--fail-on-hang', 'exit with 1 if no timeout ends a hang').conflicts('hangs'))
    .addOption(
      ofSearch('--max-rehearsals <count>', 'stop the search there (default: 200000)').argParser(wholeNumber(1)),
    )
    .addOption(ofSearch('--save <folder>', 'write the scenario that replays each finding into this folder'))
    .optionsGroup('Options:');
  withWaypointOptions(command).action((path: string, flags: Flags) =>
    (flags.starter ? printStarter(path, flags) : run(path, flags)).finally(exitWhenFlushed),
  );
}

async function printStarter(file: string, flags: Flags): Promise<void> {
  reserveStdout();
  const { definition, options } = await prepare(file, undefined, flags);
  printOutput(await starterScenario(definition, options));
}

async function run(path: string, flags: Flags): Promise<void> {
  const { seed, timeLimit: timeLimitMs, maxSteps, runs, maxFaults, maxRounds, cancels, hangs, maxRehearsals } = flags;
  if (flags.plot !== undefined && [path, flags.scenario].some(isFolder)) {
    throw InputError.at({ file: flags.plot }, 'wrong-call', '--plot draws one rehearsal. Name one scenario.');
  }
  await runCases(path, flags, {
    async run(file, scenario, { signal, onProgress }) {
      const plot = await plotFrom(flags);
      const { definition, options: wiring } = await prepare(file, scenario, flags, plot.trips);
      console.error('%s', `Rehearsing ${file}: simulated robot, virtual time.`);
      const options = { ...wiring, seed, timeLimitMs, maxSteps, signal };
      if (runs !== undefined) return rehearseMany(definition, { ...options, runs, onProgress });
      if (flags.explore) {
        return explore(definition, { ...options, maxFaults, maxRounds, cancels, hangs, maxRehearsals, onProgress });
      }
      const rehearsal = await rehearse(definition, options);
      plot.write(file, rehearsal);
      return rehearsal;
    },
    progressText: ({ done, waiting }) => `${done} rehearsed, ${waiting} waiting. Ctrl-C reports on those so far.`,
    checksOf: (report) => [...ownChecksOf(report), ...(flags.failOnHang ? hangChecksOf(report) : [])],
  });
}

const unlessNone = (paths: readonly string[]): string | undefined => (paths.length > 0 ? paths.join(', ') : undefined);

/** Where there are expectations, they alone decide: a scenario may well be about a mission that fails. */
function ownChecksOf(report: RehearsalReport): Check[] {
  if (report.verdicts.length > 0 || 'states' in report) return [];
  if ('endless' in report)
    return [{ name: 'no place is endless', failure: unlessNone(report.endless.map(({ node }) => node.path)) }];
  if ('runs' in report)
    return [{ name: 'the mission can succeed', failure: report.successRate > 0 ? undefined : 'It never did.' }];
  const { status, reason = '' } = report;
  return [{ name: 'the mission succeeds', failure: status === 'SUCCEEDED' ? undefined : `${status}: ${reason}` }];
}

function hangChecksOf(report: RehearsalReport): Check[] {
  const hangs = 'fatalHangs' in report ? report.fatalHangs : [];
  return [{ name: 'a timeout ends every hang', failure: unlessNone(hangs.map(({ path }) => path)) }];
}
