import { availableParallelism } from 'node:os';
import { basename, dirname, extname, join } from 'node:path';
import { type Command, Option } from 'commander';
import type { Experiment, Run } from '../../planning/experiments/experiment.js';
import { readExperiment } from '../../planning/experiments/read-experiment.js';
import { reportOf } from '../../planning/experiments/report.js';
import { reportPage } from '../../planning/experiments/report-page.js';
import { ResultsFolder } from '../../planning/experiments/results-folder.js';
import { runExperiment, storedRuns } from '../../planning/experiments/run-experiment.js';
import { runsCsv, summaryOf, tablesOf, tableText } from '../../planning/experiments/tables.js';
import { matchesWildcard } from '../../planning/experiments/wildcard.js';
import { writeOutput } from '../../platform/write-output.js';
import { InputError } from '../../text/diagnostic.js';
import { didYouMean } from '../../text/suggest.js';
import { ExitStatus } from '../exit-status.js';
import { repeated, wholeNumber } from '../options/flag-values.js';
import { printable, printJson } from '../terminal.js';

interface ExperimentFlags {
  readonly out?: string;
  readonly jobs?: number;
  readonly planner?: readonly string[];
  readonly domain?: readonly string[];
  readonly problem?: readonly string[];
  readonly reportOnly?: boolean;
  readonly again?: boolean;
  readonly json?: boolean;
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export function define(command: Command): void {
  command
    .description('compare planners on suites of PDDL problems')
    .argument('<file>', 'the experiment, in YAML')
    .option('-o, --out <folder>', 'where runs and reports are kept (default: NAME-results beside the file)')
    .option('--jobs <count>', 'how many planners run at once (default: one a core)', wholeNumber(1))
    .option('--planner <pattern>', 'only these planners; * stands for any text (repeatable)', repeated)
    .option('--domain <pattern>', 'only these suites (repeatable)', repeated)
    .option('--problem <pattern>', 'only these problems (repeatable)', repeated)
    .option('--report-only', 'run nothing, and report on the stored runs')
    .addOption(new Option('--again', 'repeat the runs that are stored, too').conflicts('reportOnly'))
    .option('--json', 'print the report as JSON')
    .action(experiment);
}

async function experiment(file: string, flags: ExperimentFlags): Promise<void> {
  const chosen = narrow(await readExperiment(file), flags, file);
  const results = new ResultsFolder(
    flags.out ?? join(dirname(file), `${basename(file, extname(file))}-results`),
    chosen,
  );
  if (!flags.reportOnly) await runUntilInterrupted(chosen, results, flags);

  const report = reportOf(chosen, storedRuns(chosen, results));
  const valueNames = [...chosen.values.keys()];
  const [page, csv] = ['report.html', 'runs.csv'].map((name) => join(results.create(), name));
  writeOutput(page, reportPage(report, valueNames));
  writeOutput(csv, runsCsv(report.runs, valueNames));
  if (flags.json) printJson(report);
  else
    console.log(
      '%s',
      [summaryOf(report), ...tablesOf(report).map(tableText), `Wrote ${page} and ${csv}.`].join('\n\n'),
    );
}

/** The part of the experiment that the filters let through. */
function narrow(whole: Experiment, flags: ExperimentFlags, file: string): Experiment {
  function only<T>(
    items: readonly T[],
    kind: 'planner' | 'domain' | 'problem',
    nameOf: (item: T) => string,
  ): readonly T[] {
    const patterns = flags[kind];
    const names = items.map(nameOf);
    const idle = patterns?.find((pattern) => !names.some((name) => matchesWildcard(pattern, name)));
    if (idle !== undefined) {
      const advice = didYouMean(idle, names, `Choose from: ${[...new Set(names)].slice(0, 20).join(', ')}.`);
      throw InputError.at({ file }, `unknown-${kind}`, `No ${kind} matches "${idle}".${advice}`);
    }
    return items.filter((item) => patterns?.some((pattern) => matchesWildcard(pattern, nameOf(item))) ?? true);
  }
  const inDomains = only(whole.instances, 'domain', ({ suite }) => suite);
  return {
    ...whole,
    planners: only(whole.planners, 'planner', ({ name }) => name),
    instances: only(inDomains, 'problem', ({ name }) => name),
  };
}

async function runUntilInterrupted(
  chosen: Experiment,
  results: ResultsFolder,
  { jobs = availableParallelism(), again = false }: ExperimentFlags,
): Promise<void> {
  const interruption = new AbortController();
  const interrupt = () => interruption.abort();
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    await runExperiment(chosen, results, { jobs, again, signal: interruption.signal, onRun: showRun });
  } catch (error) {
    if (!interruption.signal.aborted) throw error;
    console.error('Interrupted. The finished runs are stored, and the same command makes the rest.');
    process.exitCode = ExitStatus.canceled;
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}

function showRun({ planner, domain, problem, status, seconds, cost }: Run, done: number, total: number): void {
  const outcome = `${status} in ${seconds.toFixed(2)} s${cost === undefined ? '' : `, cost ${Number(cost.toFixed(3))}`}`;
  console.error('%s', printable(`[${done}/${total}] ${planner} on ${domain} ${problem}: ${outcome}`));
}
