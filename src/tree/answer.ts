import { showValue } from '../text/show-value.js';
import type { TreeNode } from './node.js';

/** The question of a condition, as its author wrote it. */
export type Test = (inputs: never, context: never) => unknown;

function notAnAnswer(answer: unknown): TypeError {
  // The mission fails for this mistake; the promise must not end the process as well.
  if (answer instanceof Promise) answer.catch(() => {});
  return new TypeError(`Its test returned ${showValue(answer)}. A condition must return true or false, at once.`);
}

export function answerOf(node: TreeNode, test: Test): boolean {
  node.readInputs();
  const answer = test(node.inputs as never, node as never);
  if (answer === true) return true;
  if (answer === false || answer === 'FAILURE') return false;
  throw notAnAnswer(answer);
}
