import { InputError, messageOf } from '../../text/diagnostic.js';
import { didYouMean } from '../../text/suggest.js';
import type { TreeDefinition } from '../../tree/definition.js';
import type { QueuedCommand } from '../journal.js';
import type { TaskCommand, TaskResult } from '../task.js';
import { confineValues, type Reach, readSentMission } from './confinement.js';
import type { ExecutorAccess } from './executor-access.js';

const COMMAND = { file: 'command' };

/** What a command without a plan runs: a library mission, or else a tree that the executor knows. */
function lookUp(name: string, reach: Reach): { definition?: TreeDefinition; trees: TreeDefinition['trees'] } {
  const definition = reach.library(name);
  if (definition) return { definition, trees: definition.trees };
  const known = reach.trees().flatMap(({ trees }) => trees);
  const trees = known.filter(({ id }) => id === name);
  if (trees.length > 0) return { trees };
  const names = [...reach.libraryNames(), ...known.map(({ id }) => id)];
  const advice = didYouMean(name, names, 'Send its XML, or save it in the library first.');
  throw InputError.at(COMMAND, 'unknown-tree', `There is no mission "${name}".${advice}`);
}

/** A command's mission and the tree of it to run. With no definition, that is a tree which the executor knows. */
export interface Found {
  readonly definition?: TreeDefinition;
  readonly tree?: string;
}

/**
 * Finds a command's mission and holds it to the owner's files, or throws. A definition comes from the owner's own
 * program, and is trusted.
 */
export function findMission({ missionPlan, tree: named, blackboard, priority = 0 }: TaskCommand, reach: Reach): Found {
  if (!Number.isFinite(priority)) throw new Error(`The priority is ${priority}. Give a number.`);
  const tree = named || undefined;
  if (missionPlan) {
    const definition =
      typeof missionPlan === 'string' ? readSentMission({ xml: missionPlan, tree }, reach) : missionPlan;
    return { definition, tree };
  }
  if (!tree) throw InputError.at(COMMAND, 'no-mission', 'It has neither a missionPlan nor the ID of a tree.');
  const { definition, trees } = lookUp(tree, reach);
  confineValues(blackboard, trees, reach);
  return definition ? { definition } : { tree };
}

/** Throws if the executor could not start what was found. */
export function admit(
  { id, tree: named, blackboard, priority = 0, urgent = false, name }: TaskCommand & { id: string },
  { definition, tree }: Found,
  executor: Pick<ExecutorAccess, 'prepare'>,
): QueuedCommand {
  const prepared = executor.prepare(definition, tree);
  name ??= named || prepared.mainTree || prepared.file;
  return { id, name, missionPlan: prepared, tree, blackboard, priority, urgent };
}

export function neverRan(status: 'FAILED' | 'CANCELED', reason: string): TaskResult {
  return { status, reason, elapsedMs: 0, blackboard: {} };
}

export function refusal(error: unknown): TaskResult {
  const diagnostics = error instanceof InputError ? error.diagnostics : undefined;
  return { ...neverRan('FAILED', messageOf(error)), diagnostics };
}
