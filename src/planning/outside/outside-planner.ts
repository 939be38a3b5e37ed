import { mkdtemp, readdir, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { checkLimits, checkTask } from '../arguments.js';
import { formatDomain, formatProblem } from '../pddl/format.js';
import type { Plan } from '../pddl/model.js';
import { parsePlan } from '../pddl/parse-plan.js';
import { readPlan } from '../pddl/read-files.js';
import type { Planner, PlanOptions, PlanResult } from '../planner.js';
import { gaveUp, vouchFor } from '../results.js';
import { type ProgramRun, runProgram } from './run-program.js';

/** A planner that is a program. No shell reads its arguments. */
export interface OutsidePlannerOptions {
  /** A path, or a name on PATH. */
  readonly command: string;
  /**
   * `{domain}` and `{problem}` stand for the input files, and `{plan}` for the file that it is to write. Without
   * `{plan}`, the plan is read from what it prints. The default is `['{domain}', '{problem}']`.
   */
  readonly args?: readonly string[];
}

/** How to run POPF, or one of its kin. */
export interface PopfOptions {
  /** A path, or a name on PATH. `popf` by default. */
  readonly command?: string;
  /** What comes before the domain and the problem. */
  readonly args?: readonly string[];
}

/** How to run Fast Downward. */
export interface FastDownwardOptions {
  /** Its driver: a path, or a name on PATH. `fast-downward.py` by default. */
  readonly command?: string;
  /** One of its aliases, or a search description. `lama-first` by default. */
  readonly search?: string;
}

/** What a run without a plan means, if the program says so. */
type Diagnosis = (run: ProgramRun) => 'unsolvable' | 'time' | 'memory' | 'search' | undefined;

const STEP_LINE = /^\s*([\d.]+\s*:\s*\(.*\)\s*(\[.*\]\)?)?|\([\w\s-]+\))\s*$/;
const SOLVED = /solution found/i;
const UNSOLVABLE = /unsolvable|goal can be simplified to false/i;
const LINES_QUOTED = 12;

const diagnoseOutput: Diagnosis = ({ output }) => {
  if (/bad_alloc|out of memory|MemoryError/i.test(output)) return 'memory';
  return UNSOLVABLE.test(output) ? 'unsolvable' : undefined;
};

/** Any planner program that writes a plan file or prints its steps. Its plans are validated, and a cancel kills it. */
export function outsidePlanner(options: OutsidePlannerOptions): Planner {
  return programPlanner(options, diagnoseOutput);
}

/** POPF, or one of its kin, such as OPTIC. */
export function popf({ command = 'popf', args = [] }: PopfOptions = {}): Planner {
  return outsidePlanner({ command, args: [...args, '{domain}', '{problem}'] });
}

const FAST_DOWNWARD_CODES: Readonly<Record<number, ReturnType<Diagnosis>>> = {
  10: 'unsolvable',
  11: 'unsolvable',
  12: 'search',
  20: 'memory',
  21: 'time',
  22: 'memory',
  23: 'time',
  24: 'time',
};

/** Fast Downward, through its driver. */
export function fastDownward({
  command = 'fast-downward.py',
  search = 'lama-first',
}: FastDownwardOptions = {}): Planner {
  const files = ['{domain}', '{problem}'];
  const args = search.includes('(') ? [...files, '--search', search] : ['--alias', search, ...files];
  return programPlanner({ command, args: ['--plan-file', '{plan}', ...args] }, ({ code, output }) =>
    // It ends with 12 after a complete search too.
    code === 12 && output.includes('Completely explored state space') && !/bound=|pref_only/.test(search)
      ? 'unsolvable'
      : FAST_DOWNWARD_CODES[code ?? -1],
  );
}

function programPlanner(
  { command, args = ['{domain}', '{problem}'] }: OutsidePlannerOptions,
  diagnose: Diagnosis,
): Planner {
  if (typeof command !== 'string' || command === '') throw new TypeError('Give the planner\'s program as "command".');
  const name = basename(command);
  const program = command === name ? command : resolve(command);
  return {
    name,
    async plan(domain, problem, options = {}) {
      checkTask(domain, problem);
      checkLimits(options);
      const folder = await mkdtemp(join(tmpdir(), 'missiontree-planner-'));
      try {
        const paths: Record<string, string> = {
          domain: join(folder, 'domain.pddl'),
          problem: join(folder, 'problem.pddl'),
          plan: join(folder, 'plan'),
        };
        await writeFile(paths.domain, formatDomain(domain));
        await writeFile(paths.problem, formatProblem(problem));
        const filled = args.map((arg) => arg.replace(/\{(domain|problem|plan)\}/g, (_, key) => paths[key]));
        const run = await runProgram(program, filled, folder, options);
        try {
          const steps = args.some((arg) => arg.includes('{plan}'))
            ? await writtenPlan(folder)
            : printedPlan(run.output, name);
          if (!steps) return withoutPlan(run, run.timedOut ? 'time' : diagnose(run), name, options);
          const bare = steps.map(({ position: _, ...step }) => step);
          return vouchFor(domain, problem, { status: 'solved', steps: bare, statistics: {} }, name);
        } catch (error) {
          // The time limit may have cut its plan short.
          if (run.timedOut) return gaveUp('time', options);
          throw error;
        }
      } finally {
        await rm(folder, { recursive: true, force: true });
      }
    },
  };
}

/** An anytime planner numbers its plans, the best last. */
export async function writtenPlan(folder: string): Promise<Plan | undefined> {
  const files = (await readdir(folder)).filter((file) => /^plan(\.\d+)?$/.test(file));
  const last = files.sort((a, b) => a.length - b.length || a.localeCompare(b)).at(-1);
  return last === undefined ? undefined : readPlan(join(folder, last));
}

/** The last run of lines that are steps. */
export function printedPlan(output: string, name: string): Plan | undefined {
  const lines = output.split(/\r?\n/);
  const end = lines.findLastIndex((line) => STEP_LINE.test(line)) + 1;
  if (end === 0) return SOLVED.test(output) ? [] : undefined;
  // A planner that gives up may print the facts that it cannot reach, which look like steps.
  if (UNSOLVABLE.test(output) && !SOLVED.test(output) && !lines[end - 1].includes(':')) return undefined;
  const start = lines.findLastIndex((line, i) => i < end && !STEP_LINE.test(line)) + 1;
  return parsePlan(lines.slice(start, end).join('\n'), { file: name });
}

function withoutPlan(run: ProgramRun, cause: ReturnType<Diagnosis>, name: string, options: PlanOptions): PlanResult {
  if (cause === 'time' || cause === 'memory') return gaveUp(cause, options);
  if (cause === 'unsolvable')
    return { status: cause, message: `No plan exists, says ${name}.`, unreachableGoals: [], statistics: {} };
  if (cause === 'search')
    return { status: 'timeout', limit: cause, message: `${name} gave up. A plan may still exist.`, statistics: {} };
  const ending = run.code === null ? 'was killed' : `ended with status ${run.code}`;
  throw new Error(
    `${name} ${ending} and gave no plan:\n${run.output.trimEnd().split('\n').slice(-LINES_QUOTED).join('\n')}`,
  );
}
