import type { Experiment, Limits, Run } from './experiment.js';
import { agileScore, qualityScore, timeScore } from './scores.js';
import { binomialTest, wilcoxonTest } from './significance.js';

/** What one planner achieved on some problems. */
export interface Totals {
  readonly planner: string;
  readonly problems: number;
  readonly solved: number;
  readonly unsolvable: number;
  /** Invalid plans, and claims that a problem which another planner solved has no plan. */
  readonly wrong: number;
  readonly quality: number;
  readonly time: number;
  readonly agile: number;
  /** Summed over the problems that it solved. */
  readonly seconds: number;
}

/** Two planners, problem by problem. A win is the first planner's. */
export interface Comparison {
  readonly planners: readonly [string, string];
  /** Cost and time are compared on the problems that both solved. */
  readonly measure: 'coverage' | 'cost' | 'seconds';
  readonly wins: number;
  readonly ties: number;
  readonly losses: number;
  /** The geometric mean of the first planner's value over the second's. */
  readonly ratio?: number;
  /** Two-sided p-values. */
  readonly binomial: number;
  readonly wilcoxon?: number;
}

export interface Report {
  readonly title: string;
  readonly limits: Limits;
  /** How many runs are yet to be made. A problem counts in scores only once every planner has been run on it. */
  readonly missing: number;
  readonly totals: readonly Totals[];
  readonly domains: readonly { readonly domain: string; readonly totals: readonly Totals[] }[];
  readonly comparisons: readonly Comparison[];
  readonly runs: readonly Run[];
}

/** The runs of one problem, in the order of the planners. */
export type Contest = readonly Run[];

/** The shell counts CPU time in steps of this many seconds. */
export const CLOCK_STEP = 0.01;

const isSolved = ({ status }: Run): boolean => status === 'solved';
const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

/** The problems that all the planners have been run on. */
export function contestsOf(runs: readonly Run[], planners: readonly string[]): Contest[] {
  const byProblem = new Map<string, Map<string, Run>>();
  for (const run of runs) {
    const key = JSON.stringify([run.domain, run.problem]);
    byProblem.set(key, (byProblem.get(key) ?? new Map()).set(run.planner, run));
  }
  return [...byProblem.values()]
    .map((byPlanner) => planners.flatMap((planner) => byPlanner.get(planner) ?? []))
    .filter(({ length }) => length === planners.length);
}

export function reportOf(
  { title, limits, planners: configurations, instances }: Experiment,
  runs: readonly Run[],
): Report {
  const planners = configurations.map(({ name }) => name);
  const contests = contestsOf(runs, planners);
  const totalsOver = (some: readonly Contest[]) =>
    planners.map((planner, index) => totalsOf(planner, index, some, limits));
  return {
    title,
    limits,
    missing: planners.length * instances.length - runs.length,
    totals: totalsOver(contests),
    domains: [...new Set(contests.map(([{ domain }]) => domain))].map((domain) => ({
      domain,
      totals: totalsOver(contests.filter(([run]) => run.domain === domain)),
    })),
    comparisons: planners.flatMap((first, i) =>
      planners.flatMap((second, j) =>
        j > i
          ? compare(
              [first, second],
              contests.map((contest) => [contest[i], contest[j]]),
            )
          : [],
      ),
    ),
    runs,
  };
}

function totalsOf(planner: string, index: number, contests: readonly Contest[], limits: Limits): Totals {
  const scores = contests
    .filter((contest) => isSolved(contest[index]))
    .map((contest) => {
      const { cost = 0, seconds, maximize } = contest[index];
      const solved = contest.filter(isSolved);
      const best = (maximize ? Math.max : Math.min)(...solved.map((run) => run.cost ?? 0));
      const fastest = Math.min(...solved.map((run) => run.seconds));
      return {
        quality: qualityScore(cost, best),
        time: timeScore(seconds, fastest),
        agile: agileScore(seconds, limits.time),
        seconds,
      };
    });
  const total = (key: keyof (typeof scores)[number]) => sum(scores.map((score) => score[key]));
  const claims = contests.filter((contest) => contest[index].status === 'unsolvable');
  const refuted = claims.filter((contest) => contest.some(isSolved)).length;
  return {
    planner,
    problems: contests.length,
    solved: scores.length,
    unsolvable: claims.length - refuted,
    wrong: refuted + contests.filter((contest) => contest[index].status === 'invalid').length,
    quality: total('quality'),
    time: total('time'),
    agile: total('agile'),
    seconds: total('seconds'),
  };
}

function compare(planners: Comparison['planners'], pairs: readonly Contest[]): Comparison[] {
  /** A lead is above zero where the first planner is better. */
  const tally = (leads: readonly number[]) => {
    const [wins, losses] = [leads.filter((lead) => lead > 0).length, leads.filter((lead) => lead < 0).length];
    return { wins, ties: leads.length - wins - losses, losses, binomial: binomialTest(wins, losses) };
  };
  const both = pairs.filter((pair) => pair.every(isSolved));
  const measured = (measure: 'cost' | 'seconds'): Comparison => {
    const values = both.map((pair) =>
      pair.map((run) => (measure === 'cost' ? (run.cost ?? 0) : Math.max(run.seconds, CLOCK_STEP))),
    );
    // Differences are relative, or the largest problems alone would decide.
    const leads = values.map(([a, b], index) => {
      const sign = measure === 'cost' && both[index][0].maximize ? -1 : 1;
      return a === b ? 0 : (sign * (b - a)) / (Math.abs(a) + Math.abs(b));
    });
    const logs = values.filter(([a, b]) => a > 0 && b > 0).map(([a, b]) => Math.log(a / b));
    const ratio = logs.length > 0 ? Math.exp(sum(logs) / logs.length) : undefined;
    return { planners, measure, ...tally(leads), ratio, wilcoxon: wilcoxonTest(leads) };
  };
  const coverage = tally(pairs.map(([a, b]) => Number(isSolved(a)) - Number(isSolved(b))));
  return [{ planners, measure: 'coverage', ...coverage }, measured('cost'), measured('seconds')];
}
