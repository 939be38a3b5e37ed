/**
 * A trail is the way from the child of an `Assisted` down to the step that failed. It runs through sequences, which are
 * its tasks, and through nodes that can be entered again halfway. Any other node is one step, with all that is in it:
 * a Fallback has tried its alternatives, a Finally has cleaned up, and a Parallel has no one place.
 */
import type { ControlContext, NodeInfo } from '../../tree/context.js';
import type { Failure } from '../../tree/failure.js';
import { lineageOf } from '../services.js';
import { variableKey } from '../tasks/keys.js';
import type { SettledAnswer } from './read-answer.js';
import type { AssistanceLevel } from './request.js';

export type Trail = readonly NodeInfo[];

type Resumer = Pick<ControlContext, 'resumeAt' | 'node'>;

const TASK = /^(?:Sequence|AsyncSequence|SequenceWithMemory|SequenceStar|TaskSteps)$/;
const PASSAGE =
  /^(?:SubTree|Timeout|Lock|Delay|Precondition|Repeat|KeepRunningUntilFailure|Loop(?:Int|Double|Bool|String)|Switch\d|TaskLoop|TaskChoice)$/;
const ASKS_FIRST = /^(?:IfThenElse|WhileDoElse)$/;

const indexOf = (node: NodeInfo): number => node.parent?.children.indexOf(node) ?? -1;

function leadsTo({ type, children }: NodeInfo, child: NodeInfo): boolean {
  if (type === 'ReactiveSequence') return child === children.at(-1);
  return ASKS_FIRST.test(type) ? child !== children[0] : TASK.test(type) || PASSAGE.test(type);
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
const tasksOn = (trail: Trail): number[] => trail.slice(0, -1).flatMap(({ type }, at) => (TASK.test(type) ? [at] : []));

function nameOfTask(task: NodeInfo, missionName: string): string {
  if (task.name !== task.type) return task.name;
  if (task.type === 'TaskSteps') return task.attributes.task;
  for (const above of lineageOf(task).reverse().slice(1)) {
    if (above.type === 'SubTree') return above.name;
    if (TASK.test(above.type)) return task.path;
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
  const { type, blackboard } = trail[taskAt] ?? assisted.node;
  for (const [key, value] of Object.entries(set)) blackboard.set(type === 'TaskSteps' ? variableKey(key) : key, value);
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
function isAboutToTick({ type, children }: NodeInfo, child: NodeInfo): boolean {
  if (type === 'Lock' || type === 'Delay') return true;
  const running = children.findIndex(({ status }) => status === 'RUNNING');
  return type === 'ReactiveSequence' ? running < indexOf(child) : ASKS_FIRST.test(type) && running === 0;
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
