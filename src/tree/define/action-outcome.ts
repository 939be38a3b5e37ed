import { didYouMean } from '../../text/suggest.js';
import { disowned } from '../answer.js';
import { failureFrom, UnknownOutcomeError } from '../failure.js';
import type { TreeNode } from '../node.js';
import { outputNames } from '../ports/output-writer.js';
import type { Outputs, Ports } from '../ports/port.js';

/** What a body may return: some of its outputs and nothing else. `Returned` is inferred, so that extra keys show. */
export type OutputsOnly<P extends Ports, Returned> =
  | (Partial<Outputs<P>> & { readonly [Name in Exclude<keyof Returned, keyof Outputs<P>>]: never })
  // biome-ignore lint/suspicious/noConfusingVoidType: a body without a return statement has the type void
  | void;

/** Writes the outputs that a body has returned. Anything else that it returns is a mistake, and throws. */
export function writeReturned(node: TreeNode, outputs: Record<string, unknown>, returned: unknown): void {
  if (returned === undefined) return;
  if (typeof returned !== 'object' || returned === null || returned instanceof Promise) {
    const advice = returned instanceof Promise ? 'Define async work with action().' : 'To fail, throw an error.';
    throw new TypeError(`It returned ${disowned(returned)}, not its outputs. ${advice}`);
  }
  const names = outputNames(node.blueprint.type.ports);
  for (const [name, value] of Object.entries(returned)) {
    if (!names.includes(name))
      throw new TypeError(`It returned "${name}", but has no such output.${didYouMean(name, names)}`);
    if (value !== undefined) outputs[name] = value;
  }
}

/** An action's throw is its FAILURE, unless it says that the outcome is unknown. Then the whole mission ends. */
export function failWithThrown(node: TreeNode, error: unknown): 'FAILURE' | 'RUNNING' {
  const failure = failureFrom(node, error, 'action-error');
  if (!(error instanceof UnknownOutcomeError)) return node.failWith(failure);
  node.runtime.loseTrackForGood(node, failure);
  return 'RUNNING';
}

/** Journals the result of an action that ended within a tick, before the tree acts on it. */
export function recordEnd<Result extends TreeNode['outcome']>(node: TreeNode, status: Result): Result {
  node.activity = undefined;
  if (status === 'RUNNING' || node.runtime.observer.checkpoint === undefined) return status;
  node.outcome = status;
  node.runtime.checkpoint(node);
  node.outcome = undefined;
  return status;
}

/** The activity of a synchronous or polled action from its begin to its end. */
export const IN_FLIGHT = { save: () => ({}) };

/** Its activity from a restore until it starts again. It was let in before, so it waits for no cleanup that began since. */
const RESTARTING = { save: () => ({}) };

/** Marks an action as begun within a tick, unless it has to wait or the journal cannot record it. */
export function beginInTick(node: TreeNode): boolean {
  if (node.runtime.holdsBack(node)) return false;
  node.readInputs();
  if (node.runtime.observer.checkpoint === undefined) return true;
  node.activity = IN_FLIGHT;
  if (node.runtime.checkpoint(node)) return true;
  node.activity = undefined;
  return false;
}

/** The rule for an action that was in flight when its process died. */
export function restoreInFlight(node: TreeNode): void {
  if (node.nodeType.repeatable) return;
  node.outcome = node.fail('interrupted', 'It was under way when the process ended, and it is not repeatable.');
}

/** The same rule, for an action that begins within a tick. */
export function restoreInTick(node: TreeNode): void {
  restoreInFlight(node);
  if (!node.outcome) node.activity = RESTARTING;
}
