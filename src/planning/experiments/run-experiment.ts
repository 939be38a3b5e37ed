import { InputError } from '../../text/diagnostic.js';
import { readPddl } from '../pddl/read-files.js';
import type { Experiment, Run } from './experiment.js';
import type { ResultsFolder } from './results-folder.js';
import { runPlanner } from './run-planner.js';

export interface RunOptions {
  /** How many planners run at once. */
  readonly jobs: number;
  /** Whether runs that are stored are made again. */
  readonly again: boolean;
  readonly signal: AbortSignal;
  readonly onRun: (run: Run, done: number, total: number) => void;
}

/** The runs of the experiment that are stored, instance by instance. */
export function storedRuns({ instances, planners }: Experiment, results: ResultsFolder): Run[] {
  return instances.flatMap((instance) => planners.flatMap((planner) => results.load(planner, instance) ?? []));
}

/** Makes and stores the runs that are missing. When it settles, for whatever reason, no planner is left running. */
export async function runExperiment(
  experiment: Experiment,
  results: ResultsFolder,
  { jobs, again, signal, onRun }: RunOptions,
): Promise<void> {
  const { instances, planners, limits } = experiment;
  const pairs = instances.flatMap((instance) => planners.map((planner) => ({ planner, instance })));
  const missing = pairs.filter(({ planner, instance }) => again || !results.load(planner, instance));
  // A mistake in a file shows now, and not after hours.
  const mistakes = new Map<string, InputError['diagnostics']>();
  for (const { domainFile, problemFile } of new Set(missing.map(({ instance }) => instance))) {
    try {
      await readPddl(domainFile, problemFile);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      mistakes.set(error.message, error.diagnostics);
    }
  }
  if (mistakes.size > 0) throw new InputError([...mistakes.values()].flat());
  results.create();

  const stop = new AbortController();
  const queue = missing.values();
  let done = pairs.length - missing.length;
  const work = async () => {
    try {
      for (const { planner, instance } of queue) {
        const trial = await runPlanner(planner, instance, limits, AbortSignal.any([signal, stop.signal]));
        results.save(planner, instance, trial);
        onRun(results.load(planner, instance) as Run, ++done, pairs.length);
      }
    } catch (error) {
      stop.abort(error);
    }
  };
  await Promise.all(Array.from({ length: Math.min(jobs, missing.length) }, work));
  stop.signal.throwIfAborted();
}
