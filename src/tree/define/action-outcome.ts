import { didYouMean } from '../../text/suggest.js';
import { disowned } from '../answer.js';
import { failureFrom, UnknownOutcomeError } from '../failure.js';
import type { TreeNode } from '../node.js';
import { outputNames } from '../ports/output-writer.js';
import type { Outputs, Ports } from '../ports/port.js';
import { type SavedAction, TickRun } from '../runtime/tick-run.js';
import type { Status } from '../status.js';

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
  node.runtime.loseTrackOf(node, failure);
  return 'RUNNING';
}

/** Lets an action begin within this tick. Undefined if its body is to run now, and otherwise what the tick returns. */
export function admit(node: TreeNode): Status | undefined {
  const { runtime, nodeType } = node;
  const needsNothing = nodeType.claims === undefined && (nodeType.pure === true || runtime.checkpoints === undefined);
  if (node.activity === undefined && needsNothing && !runtime.holdsBack(node, false)) {
    node.readInputs();
    return undefined;
  }
  node.activity ??= new TickRun(node);
  return (node.activity as TickRun).admit();
}

/** Frees the claims of an action that ended within a tick, and journals its result before the tree acts on it. */
export function recordEnd<Result extends TreeNode['outcome']>(node: TreeNode, status: Result): Result {
  if (node.activity === undefined) return status;
  (node.activity as TickRun).letGo();
  node.activity = undefined;
  if (status === 'RUNNING') return status;
  node.outcome = status;
  node.runtime.checkpoint(node);
  node.outcome = undefined;
  return status;
}

/** Whether an action from a snapshot may start again. If not, it is given its FAILURE. */
export function mayRestart(node: TreeNode, { begun, repeatable = true }: SavedAction): boolean {
  if (!begun || (repeatable && node.nodeType.repeatable)) return true;
  node.outcome = node.fail('interrupted', 'It was under way when the process ended, and it is not repeatable.');
  return false;
}
