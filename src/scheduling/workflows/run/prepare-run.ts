import type { Clock } from '../../../tree/clock.js';
import type { TreeDefinition } from '../../../tree/definition.js';
import { ActionError } from '../../../tree/failure.js';
import type { MissionFiles } from '../../../xml/mission-files.js';
import { compileProblem } from '../compile-problem.js';
import { assertSound, describeLateness, NO_SAFE_ORDER } from '../plan-workflow.js';
import type { WorkflowObjective } from '../problem.js';
import { parseWorkflow } from '../read-workflow.js';
import { Timetable } from '../search/timetable.js';
import { allWorkOf, readTaskTrees } from '../task-trees.js';
import { startProgress } from './progress.js';
import { firstPlan } from './search-within-mission.js';
import type { SavedRun } from './workflow-run.js';

export interface RunRequest {
  readonly file: string;
  readonly batches: number | undefined;
  readonly objective: WorkflowObjective;
  readonly timeLimit: number;
  readonly files: MissionFiles;
  readonly clock: Clock;
  /** Throws an InputError if the definition has mistakes. */
  readonly compile: (definition: TreeDefinition) => void;
  readonly signal: AbortSignal;
}

export type PreparedRun = Pick<SavedRun, 'file' | 'text' | 'batches' | 'trees' | 'objective' | 'progress'>;

/**
 * Reads, checks and plans a workflow, so that every mistake shows before anything moves.
 *
 * @throws InputError, or an ActionError if there is no plan.
 */
export async function prepareRun(request: RunRequest): Promise<PreparedRun> {
  const { file, objective, files, clock } = request;
  const text = files.read(file);
  const read = parseWorkflow(text, { file });
  const workflow = { ...read, batches: request.batches ?? read.batches };
  assertSound(workflow);
  const trees = readTaskTrees(workflow, files);
  request.compile(allWorkOf(workflow, trees));

  const problem = compileProblem(workflow, objective);
  const found = await firstPlan(problem, request.timeLimit, clock, request.signal);
  if (!found) throw new ActionError('no-plan', NO_SAFE_ORDER);
  if (found.score.lateness > 0) {
    const timetable = new Timetable(problem);
    timetable.build(found.arrangement);
    throw new ActionError('no-plan', describeLateness(timetable));
  }
  const { order, places } = found.arrangement;
  return { file, text, batches: workflow.batches, trees, objective, progress: startProgress(order, places) };
}
