import { resolve } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { formatPlan } from '../../planning/pddl/format-plan.js';
import type { Domain, Problem } from '../../planning/pddl/model.js';
import { readPddl } from '../../planning/pddl/read-files.js';
import type { PlanFound, PlanProgress, PlanResult } from '../../planning/planner.js';
import { vouchFor } from '../../planning/results.js';
import { solverFor } from '../../planning/solver.js';
import { writeOutput } from '../../platform/write-output.js';
import { formatDiagnostic } from '../../text/diagnostic.js';
import { ExitStatus } from '../exit-status.js';
import { outputPath, positiveNumber } from '../options/flag-values.js';
import { GANTT, timeLimit } from '../options/shared-flags.js';
import { printJson, showProgress } from '../terminal.js';

interface PlanFlags {
  readonly optimal?: boolean;
  readonly search?: string;
  readonly evaluator?: readonly string[];
  readonly timeLimit?: number;
  readonly maxMegabytes?: number;
  readonly out?: string;
  readonly emitTree?: string;
  readonly sequential?: boolean;
  readonly gantt?: string;
  readonly json?: boolean;
}

export function define(command: Command): void {
  command
    .description('find a plan for a PDDL problem')
    .argument('<domain>', 'the PDDL domain')
    .argument('<problem>', 'the PDDL problem')
    .addOption(
      new Option(
        '--optimal',
        'find the cheapest plan; with time or numbers, improve it until the time limit',
      ).conflicts('search'),
    )
    .option('--search <search>', 'lama-first, lama, or a search in Fast Downward\'s syntax, such as "astar(lmcut())"')
    .option('--evaluator <name=evaluator>', 'define a name for --search, such as "h=ff()" (repeatable)', addDefinition)
    .option(...timeLimit('no limit'))
    .option('--max-megabytes <size>', 'give up at this much memory (default: 2048)', positiveNumber)
    .option('-o, --out <file>', 'write the plan in IPC form', outputPath)
    .option('--emit-tree <file>', 'write a mission file that carries out the plan', outputPath)
    .option('--sequential', 'in that file, keep the planned order of all steps')
    .option(...GANTT)
    .option('--json', 'print the result as JSON')
    .action(plan);
}

function addDefinition(text: string, earlier: readonly string[] = []): string[] {
  if (!/^\s*\w+\s*=/.test(text)) throw new InvalidArgumentError('Write it as NAME=EVALUATOR.');
  return [...earlier, text];
}

async function plan(domainFile: string, problemFile: string, flags: PlanFlags, command: Command): Promise<void> {
  if (flags.evaluator && !flags.search)
    command.error('error: --evaluator defines a name for --search, which is missing');
  const inputs = [resolve(domainFile), resolve(problemFile)];
  const clash = [flags.out, flags.emitTree, flags.gantt].find((file) => file && inputs.includes(resolve(file)));
  if (clash) command.error(`error: "${clash}" is the domain or the problem. Write to another file.`);
  postponeOptimization();
  const { domain, problem } = await readPddl(domainFile, problemFile, {
    onWarning: (warning) => console.error(formatDiagnostic(warning)),
  });
  const search = (flags.evaluator ?? []).reduceRight(
    (body, named) => `let(${named.replace('=', ',')}, ${body})`,
    flags.search,
  );
  const solve = await solverFor(domain, problem, { search, optimal: flags.optimal });
  let best: PlanFound | undefined;
  const finished = untilInterrupted(() =>
    solve({
      timeLimitMs: flags.timeLimit,
      maxMegabytes: flags.maxMegabytes,
      onProgress: showSearch,
      onPlan: (found) => {
        best = found;
      },
    }),
  );
  showProgress();
  const result = finished ?? (best && vouchFor(domain, problem, best, 'The built-in planner'));
  if (result?.status === 'solved') await save(domain, problem, result, flags);
  if (result) print(result, flags);
  else if (flags.json) printJson({ status: 'canceled', cost: null, steps: [] });
  else console.log('Canceled.');
  if (!finished) process.exitCode = ExitStatus.canceled;
  else if (finished.status !== 'solved') process.exitCode = ExitStatus.negative;
}

/** Node 20 has no mid-tier compiler, and by default spends a third of a short run optimizing code that runs once. */
function postponeOptimization(): void {
  if (process.versions.node.startsWith('20.')) setFlagsFromString('--interrupt-budget=1000000');
}

/** Lets Ctrl-C end synchronous work, which spares the command the start-up of a worker. */
function untilInterrupted<Result>(work: () => Result): Result | undefined {
  try {
    return runInNewContext('work()', { work }, { breakOnSigint: true, displayErrors: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_INTERRUPTED') return undefined;
    throw error;
  }
}

function showSearch({ expanded, bestEstimate, bestCost }: PlanProgress): void {
  const estimate = bestEstimate === undefined ? '' : `, lowest estimate ${bestEstimate}`;
  showProgress(`${expanded} states expanded${bestCost === undefined ? estimate : `, best cost ${bestCost}`}`);
}

function planText({ steps, cost, makespan, optimal }: PlanFound): string {
  return `${formatPlan(steps)}; cost = ${cost}${optimal ? ' (optimal)' : ''}${makespan === undefined ? '' : `, makespan = ${makespan}`}\n`;
}

async function save(domain: Domain, problem: Problem, found: PlanFound, flags: PlanFlags): Promise<void> {
  if (flags.out) writeOutput(flags.out, planText(found));
  if (flags.gantt) writeOutput(flags.gantt, (await import('../../planning/temporal/gantt.js')).drawPlan(found.steps));
  if (flags.emitTree) {
    const { formatPlanTree } = await import('../../planning/execution/plan-tree.js');
    writeOutput(flags.emitTree, formatPlanTree(domain, problem, found.steps, flags));
  }
}

function print(result: PlanResult, { json }: PlanFlags): void {
  if (json) printJson({ status: result.status, cost: null, steps: [], ...(result as object) });
  else process.stdout.write(result.status === 'solved' ? planText(result) : `${result.message}\n`);
}
