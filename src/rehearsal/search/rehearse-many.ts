import type { TreeDefinition } from '../../tree/definition.js';
import { overAll } from '../expectations/judge.js';
import { type RehearsalProgress, type RehearseOptions, wholeNumber } from '../options.js';
import type { RehearsalStatus, ReportBase, Verdict } from '../rehearsal.js';
import { type Outcome, runOnce } from '../run/rehearsal-run.js';
import { checkNames } from '../scenario/check-names.js';
import { RehearsalSetup } from '../setup.js';

/** How many rehearsals to make. They have the seeds from `seed` up. */
export interface RehearseManyOptions extends RehearseOptions {
  /** At least 1. */
  readonly runs: number;
  /** Called after each rehearsal. */
  readonly onProgress?: (progress: RehearsalProgress) => void;
}

/** How many rehearsals something happened in, and the seed of the first. */
export interface Frequency {
  readonly count: number;
  readonly seed: number;
}

/** What many rehearsals of one scenario add up to. */
export interface RehearsalStatistics extends ReportBase {
  /** Fewer than were asked for if the signal aborted. */
  readonly runs: number;
  /** How many rehearsals ended in each way. */
  readonly statuses: Readonly<Record<RehearsalStatus, number>>;
  /** From 0 to 1. */
  readonly successRate: number;
  /** The range in which the true rate lies, with 95% confidence (Wilson's score interval). */
  readonly successInterval: readonly [number, number];
  /** Of the rehearsals that SUCCEEDED, if any did. */
  readonly durationsMs?: Readonly<Record<'min' | 'median' | 'mean' | 'p95' | 'max', number>>;
  /** Why the others did not, the commonest first. Failures of one node with one code count as one. */
  readonly reasons: readonly (Frequency & { readonly status: RehearsalStatus; readonly reason: string })[];
  /** An expectation is broken if any rehearsal breaks it. */
  readonly verdicts: readonly (Verdict & Partial<Frequency>)[];
}

function wilsonInterval(successes: number, runs: number): [number, number] {
  const z = 1.959964;
  const centre = successes + (z * z) / 2;
  const spread = z * Math.sqrt((successes * (runs - successes)) / runs + (z * z) / 4);
  return [Math.max((centre - spread) / (runs + z * z), 0), Math.min((centre + spread) / (runs + z * z), 1)];
}

function spreadOf(durations: readonly number[]): RehearsalStatistics['durationsMs'] {
  if (durations.length === 0) return undefined;
  const sorted = Float64Array.from(durations).sort();
  const at = (share: number): number => sorted[Math.max(Math.ceil(share * sorted.length) - 1, 0)];
  const mean = sorted.reduce((sum, duration) => sum + duration) / sorted.length;
  return { min: at(0), median: at(0.5), mean, p95: at(0.95), max: at(1) };
}

class Tally {
  runs = 0;
  private readonly statuses = { SUCCEEDED: 0, FAILED: 0, CANCELED: 0, UNFINISHED: 0 };
  private readonly durations: number[] = [];
  private readonly reasons = new Map<string, RehearsalStatistics['reasons'][number]>();
  private readonly verdicts: RehearsalStatistics['verdicts'][number][] = [];

  add({ status, reason = '', failure, elapsedMs, seed, verdicts }: Outcome): void {
    this.runs++;
    this.statuses[status]++;
    if (status === 'SUCCEEDED') {
      this.durations.push(elapsedMs);
    } else {
      const key = failure ? `${failure.node} ${failure.code}` : reason;
      const first = this.reasons.get(key) ?? { status, reason, seed, count: 0 };
      this.reasons.set(key, { ...first, count: first.count + 1 });
    }
    for (const [i, verdict] of verdicts.entries()) {
      const known = this.verdicts[i] ?? verdict;
      const first = known.count === undefined ? { ...verdict, seed } : known;
      if (verdict.outcome === 'broken') this.verdicts[i] = { ...first, count: (known.count ?? 0) + 1 };
      else this.verdicts[i] = known.outcome === 'untested' ? verdict : known;
    }
  }

  sum(): Omit<RehearsalStatistics, keyof ReportBase> {
    const { runs, statuses, verdicts } = this;
    return {
      runs,
      statuses,
      successRate: statuses.SUCCEEDED / runs,
      successInterval: wilsonInterval(statuses.SUCCEEDED, runs),
      durationsMs: spreadOf(this.durations),
      reasons: [...this.reasons.values()].sort((a, b) => b.count - a.count),
      verdicts,
    };
  }
}

/**
 * Rehearses a mission under many seeds, for a scenario with failure rates or ranges of durations.
 *
 * @throws InputError for a mistake in the mission or in the scenario.
 */
export async function rehearseMany(
  source: string | TreeDefinition,
  options: RehearseManyOptions,
): Promise<RehearsalStatistics> {
  const runs = wholeNumber('runs', options?.runs, 1);
  const { signal, onProgress } = options;
  const setup = await RehearsalSetup.of(source, options);
  const tally = new Tally();
  while (tally.runs < runs && !signal?.aborted) {
    const outcome = await runOnce(setup, { seed: setup.seed + tally.runs });
    if (signal?.aborted) break;
    if (tally.runs === 0) checkNames(setup);
    tally.add(outcome);
    onProgress?.({ done: tally.runs, waiting: runs - tally.runs });
  }
  if (tally.runs === 0) signal?.throwIfAborted();
  const sum = tally.sum();
  const verdicts = sum.verdicts.map((verdict, index) => overAll(verdict, setup.scenario.expectations[index]));
  return { ...sum, verdicts, ...setup.report };
}
