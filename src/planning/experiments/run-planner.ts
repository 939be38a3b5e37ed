import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { packageFile } from '../../platform/package-file.js';
import { InputError } from '../../text/diagnostic.js';
import { printedPlan, writtenPlan } from '../outside/outside-planner.js';
import { type ProgramRun, runProgram } from '../outside/run-program.js';
import type { Plan } from '../pddl/model.js';
import { readPddl } from '../pddl/read-files.js';
import { validatePlan } from '../validation/validate-plan.js';
import type { Configuration, Instance, Limits, Outcome } from './experiment.js';

/** All that one run leaves. */
export interface Trial {
  readonly outcome: Outcome;
  readonly log: string;
  readonly plan?: Plan;
}

/**
 * Node can neither limit nor read a child's CPU time, and the shell can. The script is fixed: the limits, the file
 * for the times, the program and its arguments reach it as parameters, never as code.
 */
const LIMITED =
  'ulimit -c 0; ulimit -t $(($1 + 1)); ulimit -S -t "$1"; [ -z "$2" ] || ulimit -d "$2"; shift 2; "$@"; code=$?; times >"$0"; exit $code';
const CANNOT_EXECUTE = [126, 127];
/** A planner that waits uses no CPU time. It is ended after this many times its limit on the clock. */
const CLOCK_FACTOR = 10;
/** The shell's status for a program that the limit of CPU time has ended. */
const OUT_OF_TIME = 128 + constants.signals.SIGXCPU;
/** The kernel samples CPU time for its limit, so the time that it reports may be off by this share. */
const IMPRECISION = 0.1;
/** Megabytes of heap that Node needs beside the search. */
const SPARE_HEAP = 256;

const OUT_OF_MEMORY =
  /bad_alloc|out of memory|MemoryError|cannot allocate memory|failed to allocate memory|memory limit has been reached/i;
const UNSOLVABLE = /unsolvable|completely explored state space|goal can be simplified to false/i;

function commandOf(planner: Configuration, memory: number): readonly string[] {
  if (planner.command) return planner.command;
  const program = fileURLToPath(packageFile('dist/planning/experiments/built-in-program.js'));
  const choice = JSON.stringify({ search: planner.search, optimal: planner.optimal });
  return [
    process.execPath,
    `--max-old-space-size=${memory + SPARE_HEAP}`,
    program,
    '{domain}',
    '{problem}',
    '{plan}',
    `${memory}`,
    choice,
  ];
}

/** Runs one planner on one instance in a scratch folder, and validates its plan. */
export async function runPlanner(
  planner: Configuration,
  instance: Instance,
  limits: Limits,
  signal: AbortSignal,
): Promise<Trial> {
  const folder = await mkdtemp(join(tmpdir(), 'missiontree-run-'));
  try {
    const paths: Record<string, string> = {
      domain: instance.domainFile,
      problem: instance.problemFile,
      plan: join(folder, 'plan'),
    };
    const template = commandOf(planner, limits.memory);
    const command = template.map((arg) => arg.replace(/\{(domain|problem|plan)\}/g, (_, key) => paths[key]));
    const timesFile = join(folder, '.times');
    const args = [
      '-c',
      LIMITED,
      timesFile,
      `${limits.time}`,
      planner.command ? `${limits.memory * 1024}` : '',
      ...command,
    ];
    const run = await runProgram('/bin/sh', args, folder, { signal, timeLimitMs: CLOCK_FACTOR * limits.time * 1000 });
    if (CANNOT_EXECUTE.includes(run.code ?? 0)) {
      const message = `The planner "${planner.name}" cannot be started (${lastLine(run).replace(`${timesFile}: `, '')}). Install it, or give its path.`;
      throw InputError.at({ file: command[0] }, 'planner-not-found', message);
    }
    const seconds = childSeconds(await readFile(timesFile, 'utf8').catch(() => '')) ?? limits.time;
    const log = run.output;
    try {
      const plan = template.some((arg) => arg.includes('{plan}'))
        ? await writtenPlan(folder)
        : printedPlan(log, planner.name);
      const planless = withoutPlan(run, seconds, limits);
      if (!plan || seconds > limits.time * (1 + IMPRECISION)) return { log, outcome: planless };
      const outcome = await judged(
        instance,
        plan,
        run.code === OUT_OF_TIME ? limits.time : Math.min(seconds, limits.time),
      );
      // The goals that a planner lists as out of reach look like steps.
      return outcome.status === 'invalid' && planless.status === 'unsolvable'
        ? { log, outcome: planless }
        : { log, plan, outcome };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { log, outcome: { status: 'invalid', seconds, message: error.diagnostics[0].message } };
    }
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** The second line of the shell's `times` is the user and system time of its children, as in `0m1.25s 0m0.04s`. */
function childSeconds(times: string): number | undefined {
  const parts = [...(times.split('\n')[1] ?? '').matchAll(/(\d+)m\s*([\d.,]+)s/g)];
  if (parts.length === 0) return undefined;
  const total = parts.reduce(
    (sum, [, minutes, seconds]) => sum + 60 * Number(minutes) + Number(seconds.replace(',', '.')),
    0,
  );
  return Math.round(total * 1000) / 1000;
}

function lastLine({ output }: ProgramRun): string {
  return output.slice(-300).trimEnd().split('\n').at(-1)?.trim() ?? '';
}

async function judged({ domainFile, problemFile }: Instance, plan: Plan, seconds: number): Promise<Outcome> {
  const { domain, problem } = await readPddl(domainFile, problemFile);
  const verdict = validatePlan(domain, problem, plan);
  if (!verdict.valid) return { status: 'invalid', seconds, message: verdict.message };
  const maximize = problem.metric?.direction === 'maximize' || undefined;
  return { status: 'solved', seconds, cost: verdict.cost, makespan: verdict.makespan, steps: plan.length, maximize };
}

function withoutPlan(run: ProgramRun, seconds: number, { time }: Limits): Outcome {
  if (run.timedOut || run.code === OUT_OF_TIME || seconds >= time * (1 - IMPRECISION))
    return { status: 'timeout', seconds: time };
  // A path may hold any of the words that are looked for.
  const said = run.output.replace(/[^\s/]{0,255}\/\S*/g, '');
  if (OUT_OF_MEMORY.test(said)) return { status: 'out-of-memory', seconds };
  if (UNSOLVABLE.test(said)) return { status: 'unsolvable', seconds };
  return { status: 'error', seconds, message: `It ended with status ${run.code} and no plan. ${lastLine(run)}`.trim() };
}
