/**
 * A trail is the way from the child of an `Assisted` down to the step that failed. It runs through sequences, which are
 * its tasks, and through nodes that can be entered again halfway. Any other node is one step, with all that is in it:
 * a Fallback has tried its alternatives, a Finally has cleaned up, and a Parallel has no one place.
 */
import type { ControlContext, NodeInfo } from '../../tree/context.js';
import type { Failure } from '../../tree/failure.js';
import { lineageOf } from '../services.js';
import { variableKey } from '../tasks/keys.js';
import { TaskSteps } from '../tasks/task-nodes.js';
import type { SettledAnswer } from './read-answer.js';
import type { AssistanceLevel } from './request.js';

export type Trail = readonly NodeInfo[];

type Resumer = Pick<ControlContext, 'resumeAt' | 'node'>;

/** A control that can be told where to go on is a sequence, unless it declares another flow. */
const isTask = ({ nodeType: { kind, resumable, flow = 'sequence' } }: NodeInfo): boolean =>
  kind === 'control' && resumable && flow === 'sequence';

const isOfTaskFile = ({ nodeType }: NodeInfo): boolean => nodeType.type === TaskSteps.type;

const indexOf = (node: NodeInfo): number => node.parent?.children.indexOf(node) ?? -1;

function leadsTo(node: NodeInfo, child: NodeInfo): boolean {
  const { flow, reactive, parallel, resumable } = node.nodeType;
  switch (flow) {
    case 'sequence':
      return resumable || (reactive && !parallel && child === node.children.at(-1));
    case 'branch':
      return child !== node.children[0];
    case 'choice':
    case 'wrapper':
    case 'loop':
      return true;
    default:
      return flow === undefined && resumable;
  }
}

export function trailTo(origin: NodeInfo, top: NodeInfo): Trail {
  const nodes = lineageOf(origin).slice(lineageOf(top).length - 1);
  const last = nodes.findIndex((node, at) => at + 1 === nodes.length || !leadsTo(node, nodes[at + 1]));
  return nodes.slice(0, last + 1);
}

export function findBelow(node: NodeInfo, isWanted: (node: NodeInfo) => boolean): NodeInfo | undefined {
  if (isWanted(node)) return node;
  for (const child of node.children) {
    const found = findBelow(child, isWanted);
    if (found) return found;
  }
  return undefined;
}

/** The node that failed first-hand. One above it may have handed its reason on as its own. */
export function originOf(failed: NodeInfo, failure: Failure): NodeInfo {
  const blamed = failed.failedAt ?? failed;
  return (
    findBelow(blamed, (node) => node.position.line === failure.position.line && node.path === failure.node) ?? blamed
  );
}

/** The first RUNNING leaf in or below a node, or else the node. */
export function runningLeafOf(node: NodeInfo): NodeInfo {
  const running = node.children.find(({ status }) => status === 'RUNNING');
  return running ? runningLeafOf(running) : node;
}

/** The places of the tasks on a trail. */
const tasksOn = (trail: Trail): number[] => trail.slice(0, -1).flatMap((node, at) => (isTask(node) ? [at] : []));

function nameOfTask(task: NodeInfo, missionName: string): string {
  if (task.name !== task.type) return task.name;
  if (isOfTaskFile(task)) return task.attributes.task;
  for (const above of lineageOf(task).reverse().slice(1)) {
    if (above.kind === 'subtree') return above.name;
    if (isTask(above)) return task.path;
  }
  return missionName;
}

/** A trail without a sequence is one task of one step. */
export function levelsOf(trail: Trail, missionName: string): AssistanceLevel[] {
  const levels = tasksOn(trail).map((at) => ({
    name: nameOfTask(trail[at], missionName),
    steps: trail[at].children.map(({ name }) => name),
    step: indexOf(trail[at + 1]),
  }));
  return levels.length > 0 ? levels : [{ name: trail[0].name, steps: [trail[0].name], step: 0 }];
}

/** Writes the answer's values, and tells the nodes on the trail where to go on. False if no step is left to run. */
export function resumeAlong(trail: Trail, { resume, level, set = {} }: SettledAnswer, assisted: Resumer): boolean {
  const tasks = tasksOn(trail);
  const taskAt = tasks[level] ?? -1;
  const task = trail[taskAt] ?? assisted.node;
  for (const [key, value] of Object.entries(set))
    task.blackboard.set(isOfTaskFile(task) ? variableKey(key) : key, value);
  const keepsAll = resume === 'again' && level >= tasks.length - 1;
  for (const [at, node] of trail.entries()) {
    const place = trail[at + 1] && indexOf(trail[at + 1]);
    if (at < taskAt || keepsAll) assisted.resumeAt(node, place);
    else if (at > taskAt || resume === 'restart') assisted.resumeAt(node);
    else assisted.resumeAt(node, place + (resume === 'next' ? 1 : resume === 'previous' ? -1 : 0));
  }
  return taskAt >= 0 || resume !== 'next';
}

/** Whether a RUNNING node has yet to tick this child, in this run. */
function isAboutToTick({ nodeType: { flow, reactive }, children }: NodeInfo, child: NodeInfo): boolean {
  if (flow === 'wrapper') return true;
  const running = children.findIndex(({ status }) => status === 'RUNNING');
  return flow === 'sequence' && reactive ? running < indexOf(child) : flow === 'branch' && running === 0;
}

/**
 * Called after a tick with the nodes that were told where to go on. Gives those that are still to be reached. The
 * others start afresh, since a condition that now leads elsewhere must not leave a place behind for some later run.
 */
export function stillAhead(told: Trail, assisted: Resumer): Trail {
  const at = told.findIndex(({ status }) => status !== 'RUNNING');
  if (at < 0) return [];
  if (at > 0 && isAboutToTick(told[at - 1], told[at])) return told;
  for (const node of told.slice(at)) assisted.resumeAt(node);
  return [];
}
