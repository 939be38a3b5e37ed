import type { Executor } from '../../mission/executor.js';
import { messageOf } from '../../text/diagnostic.js';
import type { Attachment, NodeInfo } from '../../tree/context.js';
import { nodeAt } from '../../tree/node-at.js';
import { convert } from '../../tree/ports/port-type.js';
import { referencedKey } from '../../tree/ports/reference.js';
import { oneNodeTree } from '../one-node-tree.js';
import type { WorkerStep } from './plan.js';

/**
 * The tree for one step. A planner's text is never read as a `{key}`, so it cannot reach into the blackboard.
 * Throws if the worker's port cannot take the instruction.
 */
export function attachmentFor({ worker, instruction }: WorkerStep, at: NodeInfo, executor: Executor): Attachment {
  const ports = executor.nodes.find(({ type }) => type === worker)?.ports;
  const blackboard = { instruction };
  if (!ports) {
    // As a literal, the compiler holds it to the ports that will read it.
    const text = referencedKey(instruction, 'instruction') === undefined ? instruction : '{instruction}';
    const call = nodeAt(at.position, 'SubTree', { ID: worker, instruction: text, result: '{result}' });
    return { definition: oneNodeTree(call), blackboard };
  }
  if (!ports.instruction && instruction !== '') throw new Error(`${worker} takes no instruction.`);
  try {
    if (ports.instruction) convert(ports.instruction.type, instruction);
  } catch (error) {
    throw new Error(`${worker} cannot take the instruction. ${messageOf(error)}`);
  }
  const attributes = { instruction: ports.instruction && '{instruction}', result: ports.result && '{result}' };
  return { definition: oneNodeTree(nodeAt(at.position, worker, attributes)), blackboard };
}
