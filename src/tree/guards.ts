import type { TreeNode } from './node.js';
import type { Script } from './script/bind.js';
import type { Status } from './status.js';

/** The attributes that hold a script, on any node. */
export const SCRIPT_ATTRIBUTES = [
  '_failureIf',
  '_successIf',
  '_skipIf',
  '_while',
  '_onHalted',
  '_onFailure',
  '_onSuccess',
  '_post',
] as const;

export type ScriptAttribute = (typeof SCRIPT_ATTRIBUTES)[number];

/** The pre- and postconditions of one node. */
export type Guards = Readonly<Record<ScriptAttribute, Script | undefined>>;

/** The status that takes the place of the node's tick, if a precondition gives one. Only `_while` keeps watch. */
export function checkPreconditions(node: TreeNode, guards: Guards): Status | undefined {
  if (node.status === 'IDLE') {
    if (guards._failureIf?.test()) return node.refuse(guards._failureIf, true);
    if (guards._successIf?.test()) return 'SUCCESS';
    if (guards._skipIf?.test() || guards._while?.test() === false) return 'SKIPPED';
  } else if (node.status === 'RUNNING' && guards._while?.test() === false) {
    node.interrupt();
    return 'SKIPPED';
  }
  return undefined;
}

export function runPostconditions(guards: Guards, status: 'SUCCESS' | 'FAILURE'): void {
  (status === 'SUCCESS' ? guards._onSuccess : guards._onFailure)?.run();
  guards._post?.run();
}
