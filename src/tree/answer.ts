import { showValue } from '../text/show-value.js';
import type { TreeNode } from './node.js';

/** The question of a condition, as its author wrote it. */
export type Test = (inputs: never, context: never) => unknown;

/** Shows what a node's code should not have returned. If that is a promise, its rejection will not end the process. */
export function disowned(returned: unknown): string {
  if (returned instanceof Promise) returned.catch(() => {});
  return showValue(returned);
}

export function notAStatus(returned: unknown): TypeError {
  return new TypeError(`It returned ${disowned(returned)}. Return 'SUCCESS', 'FAILURE', 'RUNNING' or 'SKIPPED'.`);
}

export function notAnAnswer(answer: unknown): TypeError {
  return new TypeError(`Its test returned ${disowned(answer)}. A condition must return true or false, at once.`);
}

export function answerOf(node: TreeNode, test: Test): boolean {
  node.readInputs();
  const answer = test(node.inputs as never, node as never);
  if (answer === true) return true;
  if (answer === false || answer === 'FAILURE') return false;
  throw notAnAnswer(answer);
}
