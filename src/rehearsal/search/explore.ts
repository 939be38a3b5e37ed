import type { TreeDefinition } from '../../tree/definition.js';
import { overAll } from '../expectations/judge.js';
import { type RehearsalProgress, type RehearseOptions, wholeNumber } from '../options.js';
import { type Outcome, runOnce } from '../run/rehearsal-run.js';
import { checkNames } from '../scenario/check-names.js';
import { RehearsalSetup } from '../setup.js';
import { counterexampleOf } from './counterexample.js';
import type { Exploration } from './exploration.js';
import { Findings } from './findings.js';
import { Scout, type SearchBounds } from './scout.js';
import { cancelOf, faultsOf, type Trial } from './trial.js';

/** How far to search. */
export interface ExploreOptions extends RehearseOptions {
  /** The most faults in one rehearsal. 2 by default. */
  readonly maxFaults?: number;
  /** Whether each case is also canceled at each point. True by default. */
  readonly cancels?: boolean;
  /** Whether actions are also made to hang. True by default. */
  readonly hangs?: boolean;
  /** In a loop, faults and cancels are tried in this many of a leaf's calls. 3 by default. */
  readonly maxRounds?: number;
  /** The search stops here, and says that it is not complete. 200,000 by default. */
  readonly maxRehearsals?: number;
  /** Called after each rehearsal. */
  readonly onProgress?: (progress: RehearsalProgress) => void;
}

/** Goes through the trials breadth first: those with fewer deviations come before those with more. */
class Search {
  rehearsals = 0;
  complete = true;
  private readonly queue: Trial[] = [];
  readonly bounds: SearchBounds;
  private readonly maxRehearsals: number;

  constructor(
    private readonly setup: RehearsalSetup,
    private readonly options: ExploreOptions,
  ) {
    const { maxFaults = 2, maxRounds = 3, cancels = true, hangs = true, maxRehearsals = 200_000 } = options;
    this.bounds = {
      maxFaults: wholeNumber('maxFaults', maxFaults, 0),
      maxRounds: wholeNumber('maxRounds', maxRounds, 1),
      cancels,
      hangs,
    };
    this.maxRehearsals = wholeNumber('maxRehearsals', maxRehearsals, 1);
  }

  async run(): Promise<{ baseline: Outcome; findings: Findings }> {
    const { signal, onProgress } = this.options;
    const { outcome: baseline, scout } = await this.rehearse([], true);
    signal?.throwIfAborted();
    checkNames(this.setup);
    const findings = new Findings(baseline);
    findings.add([], baseline);
    this.enqueue([], scout);
    for (const [index, trial] of this.queue.entries()) {
      if (signal?.aborted || this.rehearsals >= this.maxRehearsals) {
        this.complete = false;
        break;
      }
      await this.tryOut(trial, findings);
      onProgress?.({ done: this.rehearsals, waiting: this.queue.length - index - 1 });
    }
    return { baseline, findings };
  }

  private async tryOut(trial: Trial, findings: Findings): Promise<void> {
    let { outcome, scout } = await this.rehearse(trial, false);
    // A long loop looks like an endless one at first, so nothing is reported before the whole rehearsal has shown it.
    if (scout.wasImpatient && findings.isNews(outcome)) ({ outcome, scout } = await this.rehearse(trial, true));
    if (this.options.signal?.aborted) {
      this.complete = false;
      return;
    }
    findings.add(trial, outcome);
    this.enqueue(trial, scout);
    const last = trial.at(-1);
    if (scout.mightLast && typeof last === 'object' && !last.lasting) {
      await this.tryOut(trial.with(-1, { ...last, lasting: true }), findings);
    }
  }

  private async rehearse(trial: Trial, isPatient: boolean): Promise<{ outcome: Outcome; scout: Scout }> {
    const scout = new Scout(trial, this.bounds, isPatient);
    const variation = { faults: faultsOf(trial), cancelAt: cancelOf(trial), withFailureRates: false, observer: scout };
    const outcome = await runOnce(this.setup, variation);
    scout.passTo(outcome.elapsedMs);
    this.rehearsals++;
    return { outcome, scout };
  }

  private enqueue(trial: Trial, { openings }: Scout): void {
    for (const opening of openings) {
      if (this.queue.length < this.maxRehearsals) this.queue.push([...trial, opening]);
      else this.complete = false;
    }
  }
}

/**
 * Rehearses a mission with every way in which its leaves can fail, hang or answer otherwise, up to a number of faults,
 * each also with a cancel at every point. The scenario gives the ordinary course and the expectations.
 *
 * @throws InputError for a mistake in the mission or in the scenario.
 */
export async function explore(source: string | TreeDefinition, options: ExploreOptions = {}): Promise<Exploration> {
  options.signal?.throwIfAborted();
  const setup = await RehearsalSetup.of(source, options);
  const search = new Search(setup, options);
  const { baseline, findings } = await search.run();

  const verdicts: Exploration['verdicts'][number][] = [];
  for (const { witness, ...verdict } of findings.verdicts) {
    const counterexample = witness && (await counterexampleOf(setup, source, witness, verdict.expectation));
    verdicts.push(counterexample ? { ...verdict, counterexample } : verdict);
  }
  const endless: Exploration['endless'][number][] = [];
  for (const { kind, node, ...witness } of findings.endless.values()) {
    endless.push({ kind, node, counterexample: await counterexampleOf(setup, source, witness) });
  }
  return {
    maxFaults: search.bounds.maxFaults,
    rehearsals: search.rehearsals,
    complete: search.complete,
    baseline: { status: baseline.status, reason: baseline.reason, elapsedMs: baseline.elapsedMs },
    neverReached: findings.neverReached(setup.profiles.fixed),
    fatalFaults: [...findings.fatalFaults.values()],
    fatalHangs: [...findings.fatalHangs.values()].sort((a, b) => a.uid - b.uid),
    endless,
    verdicts: verdicts.map((it, index) => (search.complete ? overAll(it, setup.scenario.expectations[index]) : it)),
    ...setup.report,
  };
}
