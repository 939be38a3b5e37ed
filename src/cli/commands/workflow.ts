import { basename } from 'node:path';
import { type Command, Option } from 'commander';
import type { Mission } from '../../mission/mission.js';
import { writeOutput } from '../../platform/write-output.js';
import { checkWorkflow } from '../../scheduling/workflows/check-workflow.js';
import { drawWorkflowPlan } from '../../scheduling/workflows/draw-plan.js';
import type { WorkflowPlan } from '../../scheduling/workflows/plan.js';
import {
  assertSound,
  type PlanWorkflowOptions,
  PRESETS,
  planWorkflow,
} from '../../scheduling/workflows/plan-workflow.js';
import { OBJECTIVES } from '../../scheduling/workflows/problem.js';
import { readWorkflow } from '../../scheduling/workflows/read-workflow.js';
import type { WorkflowReport } from '../../scheduling/workflows/run/progress.js';
import { checkWorkflowTrees, missionOfWorkflow } from '../../scheduling/workflows/task-trees.js';
import type { Workflow } from '../../scheduling/workflows/workflow.js';
import { counted } from '../../text/counted.js';
import { InputError, messageOf } from '../../text/diagnostic.js';
import { formatDuration } from '../../text/duration.js';
import { ExitStatus } from '../exit-status.js';
import { durationSeconds, wholeNumber } from '../options/flag-values.js';
import { executorFrom, type SettingFlags, wiringOf, withSettingOptions } from '../options/setting-options.js';
import { GANTT, SEED, timeLimit } from '../options/shared-flags.js';
import { exitWhenFlushed, isLive, printable, printJson, reserveStdout, showProgress } from '../terminal.js';
import { reportCheck } from '../views/diagnostic-report.js';
import { logLine } from '../views/plain-view.js';
import { printTable } from '../views/table.js';
import { define as defineRun, type MissionSource } from './run.js';

interface Flags
  extends SettingFlags,
    Pick<PlanWorkflowOptions, 'objective' | 'preset' | 'target' | 'seed' | 'maxIterations'> {
  readonly timeLimit?: number;
  readonly batches?: number;
  readonly gantt?: string;
  readonly by?: 'resource' | 'item';
  readonly strictWaits?: boolean;
  readonly json?: boolean;
}

const FILE = 'a workflow, in YAML or JSON';

export function define(command: Command): void {
  command.description('check, plan and run tasks that share resources');
  withSettingOptions(withBatches(command.command('check')), 'nodes')
    .description('find cycles, slot conflicts, contradictory waits, and missing trees and nodes')
    .argument('<file>', FILE)
    .option('--json', 'print {diagnostics} as JSON')
    .action((file: string, flags: Flags) => check(file, flags).finally(exitWhenFlushed));
  withPlanning(command.command('plan'), 10)
    .description('find when and where to do each task')
    .argument('<file>', FILE)
    .addOption(new Option('--preset <name>', 'a time limit by name: 1s, 10s or 2m').choices(Object.keys(PRESETS)))
    .option(
      '--max-iterations <count>',
      'a limit in steps of the search, which gives the same plan each time',
      wholeNumber(1),
    )
    .option('--target <duration>', 'stop when the objective is at most this', durationSeconds)
    .option(...SEED)
    .option('--json', 'print {status, makespan, idle, optimal, tasks, moves} as JSON')
    .action(plan);
  const run = withPlanning(command.command('run'), 1).option('--strict-waits', 'fail when a max_wait is broken');
  defineRun(run, workflowFile);
  run.description('plan a workflow and run it, replanning as it goes');
  for (const option of run.options)
    if (/^--(tree|format|on-failure|retries|confirm)$/.test(option.long ?? '')) option.hideHelp();
}

function withBatches(command: Command): Command {
  return command.option('--batches <count>', "in place of the file's own number", wholeNumber(1));
}

function withPlanning(command: Command, defaultSeconds: number): Command {
  return withBatches(command)
    .addOption(
      new Option('--objective <name>', 'least total time (the default), least idle time, or least sum of both').choices(
        OBJECTIVES,
      ),
    )
    .option(...timeLimit(`${defaultSeconds}s of search`))
    .option(...GANTT)
    .addOption(new Option('--by <what>', "the chart's rows (default: resource)").choices(['resource', 'item']));
}

async function read(file: string, { batches }: Flags): Promise<Workflow> {
  const workflow = await readWorkflow(file);
  return { ...workflow, batches: batches ?? workflow.batches };
}

function drawChart(plan: WorkflowPlan, file: string, { gantt, by }: Flags): void {
  if (gantt) writeOutput(gantt, drawWorkflowPlan(plan, { by, title: basename(file) }));
}

async function check(file: string, flags: Flags): Promise<void> {
  if (flags.json) reserveStdout();
  const workflow = await read(file, flags);
  const diagnostics = [
    ...checkWorkflow(workflow),
    ...checkWorkflowTrees(workflow, await wiringOf(await executorFrom(flags))),
  ];
  const size = `${counted(workflow.tasks.length, 'task')} in ${counted(workflow.batches, 'batch', 'batches')}`;
  reportCheck(diagnostics, `${file}, ${size}`, flags);
}

/** Ctrl-C ends the search, and the best plan so far is still given. */
async function plan(file: string, flags: Flags): Promise<void> {
  const workflow = await read(file, flags);
  const interruption = new AbortController();
  process.once('SIGINT', () => interruption.abort());
  let best: WorkflowPlan | undefined;
  const onProgress = (better: WorkflowPlan): void => {
    best = better;
    showProgress(`${summaryOf(better)} Searching; Ctrl-C takes this plan.`);
  };
  const result = await planWorkflow(workflow, {
    ...flags,
    timeLimitMs: flags.timeLimit,
    signal: interruption.signal,
    onProgress,
  }).catch((error) => {
    if (!interruption.signal.aborted) throw error;
    return best
      ? { status: 'solved', plan: best, optimal: false }
      : { status: 'canceled', plan: undefined, message: 'Canceled.' };
  });
  showProgress();
  if (interruption.signal.aborted) process.exitCode = ExitStatus.canceled;
  else if (!result.plan) process.exitCode = ExitStatus.negative;

  if (!result.plan) {
    if (flags.json) printJson({ status: result.status, makespan: null, tasks: [], message: result.message });
    else console.log('%s', printable(result.message));
    return;
  }
  drawChart(result.plan, file, flags);
  const { makespan, idle, tasks, moves } = result.plan;
  if (flags.json) printJson({ status: result.status, makespan, idle, optimal: result.optimal, tasks, moves });
  else {
    const journeys = moves
      .filter(({ from, to }) => from && to)
      .map((move) => ({ ...move, name: `${move.item}: ${move.from} to ${move.to}` }));
    const jobs = [...tasks, ...journeys].sort((a, b) => a.start - b.start);
    printTable(
      ['start', 'end', 'resource', 'task'],
      jobs.map(({ start, end, resource, name }) => [start, end, resource ?? '', name]),
    );
    console.log(`${summaryOf(result.plan)}${result.optimal ? ' No plan is better.' : ''}`);
  }
}

function summaryOf({ makespan, idle }: WorkflowPlan): string {
  return `Makespan ${formatDuration(makespan)}, idle ${formatDuration(idle)}.`;
}

const workflowFile: MissionSource<Flags> = {
  file: FILE,
  async read(file, flags, chosen) {
    const workflow = await read(file, flags);
    assertSound(workflow);
    const errors = checkWorkflowTrees(workflow, await wiringOf(chosen)).filter((d) => d.severity === 'error');
    if (errors.length > 0) throw new InputError(errors);
    return missionOfWorkflow(workflow, {
      file: basename(file),
      batches: String(workflow.batches),
      objective: flags.objective ?? 'makespan',
      time_limit: String((flags.timeLimit ?? 1000) / 1000),
      broken_wait: flags.strictWaits ? 'fail' : 'report',
      report: '{report}',
    });
  },
  watch(mission: Mission, flags) {
    mission.on('progress', ({ node, values: { step, resource } }) => {
      if (node !== mission.root || isLive()) return;
      console.error('%s', logLine({ level: 'info', mission, message: `${step}${resource ? ` on ${resource}` : ''}` }));
    });
    mission.on('end', ({ blackboard }) => {
      const report = blackboard.report as WorkflowReport | undefined;
      if (!report) return;
      const { tasks, skipped, failed, replans, brokenWaits } = report;
      const done = `${counted(tasks.length, 'task')} begun, ${failed.length} failed, ${skipped.length} skipped`;
      console.error(`${done}; ${counted(replans, 'replan')}, ${counted(brokenWaits.length, 'broken wait')}.`);
      try {
        drawChart(report, mission.definition.file, flags);
      } catch (error) {
        console.error('%s', messageOf(error));
      }
    });
  },
};
