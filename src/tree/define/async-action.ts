import type { ActionContext } from '../context.js';
import type { TreeNode } from '../node.js';
import { defineNode, type NodeSpec, type NodeType, requireBody } from '../node-type.js';
import type { Inputs, Ports } from '../ports/port.js';
import { ActionRun, type AnyActionSpec, type SavedActionRun, startOf } from '../runtime/action-run.js';
import type { Start } from '../runtime/attempt.js';
import { hasEnded } from '../status.js';
import { mayRestart, type OutputsOnly } from './action-outcome.js';
import { type ActionTraits, actionTraits } from './sync-action.js';
import type { NoPorts } from './typed.js';

/** The definition of an async action. Its `state` is made at each start, and kept when a pause stops it. */
export interface ActionSpec<P extends Ports, State, Returned> extends NodeSpec<P, State>, ActionTraits<P> {
  /** Does the work, with the inputs as they were at the start. A rejection is a FAILURE. */
  run(inputs: Inputs<P>, context: ActionContext<P, State>): Promise<Returned>;
}

/** The inputs of an action from a snapshot: today's literals and defaults, and what its keys held, through today's ports. */
function restartOf(node: TreeNode, stored: Start['given']): Start {
  const inputs = { ...node.inputs };
  const given = { ...stored };
  for (const binding of node.bindings) {
    const { name, entry } = binding;
    if (!Object.hasOwn(given, name)) given[name] = entry.lost ?? entry.value;
    inputs[name] = binding.convert(given[name]);
  }
  return { inputs, given };
}

/** Defines an action that takes time. Its body begins after the tick, once what was halted before it has stopped. */
export function action<P extends Ports = NoPorts, State = undefined, Returned extends OutputsOnly<P, Returned> = void>(
  type: string,
  spec: ActionSpec<P, State, Returned>,
): NodeType<NoInfer<P>> {
  requireBody(type, spec, 'run');
  const body = spec as unknown as AnyActionSpec;
  return defineNode(
    type,
    spec,
    { ...actionTraits(type, spec), timing: 'async' },
    {
      tick(node) {
        if (hasEnded(node.status)) return node.status;
        node.activity ??= new ActionRun(node, body, startOf(node), spec.state?.());
        return node.waitForWake();
      },
      restore(node, saved: SavedActionRun, given) {
        if (!mayRestart(node, saved)) return;
        node.activity = new ActionRun(node, body, restartOf(node, given), saved.state ?? spec.state?.(), saved.begun);
      },
    },
  );
}
