import { debuggerOf } from '../../mission/debugger.js';
import type { TransitionEvent } from '../../mission/events.js';
import type { LogEvent, Mission } from '../../mission/mission.js';
import type { TaskFeedback } from '../../mission/task.js';
import type { NodeInfo } from '../../tree/context.js';
import type { Failure } from '../../tree/failure.js';
import type { TreeNode } from '../../tree/node.js';
import { referencedKey } from '../../tree/ports/reference.js';
import { walk } from '../../tree/walk.js';
import type { LogLine, Mark, MissionState, NodeDetail, Topics } from '../protocol.js';
import { shown, shownValue } from './shown.js';
import { TimelineWatch } from './timeline-watch.js';

const MOST_LOG_LINES = 200;
const LONGEST_LOG_LINE = 2000;
const MOST_RUNNING_LEAVES = 100;
const MARK_OF = { RUNNING: 'R', SUCCESS: 'S', FAILURE: 'F', SKIPPED: 'K', IDLE: 'H' } as const;

/** The latest of one node. The two numbers count transitions, which tells what came after what. */
interface Seen {
  mark: Mark;
  markedAt: number;
  startedAt: number;
  failure: Failure | undefined;
  progress: Readonly<Record<string, unknown>> | undefined;
}

function outlastsPause(node: NodeInfo): boolean {
  const { kind, repeatable, pure } = (node as TreeNode).nodeType;
  return kind === 'action' && !repeatable && !pure;
}

/** What a running leaf waits for, if another node holds something that it claims. */
function waitOf(node: TreeNode): Record<string, string> | undefined {
  const { inputs, nodeType, runtime } = node;
  const wanted = node.type === 'Lock' ? [inputs.resource] : nodeType.claims?.(inputs);
  const held = wanted && runtime.settings.claims.held.find(({ resource }) => wanted.includes(resource));
  if (!held || held.node === node || node.isBelow(held.node as TreeNode)) return undefined;
  const isOwn = (held.node as TreeNode).runtime === runtime;
  return {
    waitsFor: `${held.resource}, which ${held.blocked ? 'is blocked' : isOwn ? `${held.node.name} has` : 'another mission has'}`,
  };
}

/** Keeps the latest state of a mission's nodes. A transition only overwrites a few fields; viewers read at their own pace. */
export class MissionWatch {
  readonly timeline: TimelineWatch;
  readonly log: LogLine[] = [];
  logged = 0;
  /** Counts the changes of the tree's shape. */
  shape = 0;
  private readonly seen = new WeakMap<NodeInfo, Seen>();
  private transitions = 0;

  constructor(readonly mission: Mission) {
    const { elapsedMs, root } = mission;
    this.timeline = new TimelineWatch(root.status === 'IDLE' ? 0 : elapsedMs);
    walk(root, (node) => node.status === 'IDLE' || this.note({ node, status: node.status, elapsedMs }));
    mission.on('transition', (event) => this.note(event));
    mission.on('progress', ({ node, values }) => {
      this.seenOf(node).progress = values;
    });
    mission.on('reshape', () => this.shape++);
    mission.on('log', (event) => this.noteLog(event));
  }

  find(uid: number): TreeNode | undefined {
    let found: TreeNode | undefined;
    walk(this.mission.runtime.root, (node) => {
      if (node.uid === uid) found = node;
    });
    return found;
  }

  running(): TaskFeedback['running'] {
    const leaves = this.mission.runningLeaves.filter(
      ({ children }) => children.length === 0 || this.mission.status !== 'PAUSED',
    );
    return leaves.slice(0, MOST_RUNNING_LEAVES).map((node) => ({
      path: node.path,
      type: node.type,
      progress: this.seen.get(node)?.progress ?? waitOf(node as TreeNode),
    }));
  }

  tree(): Topics['tree'] {
    const nodes: Topics['tree']['nodes'][number][] = [];
    walk(this.mission.root, ({ uid, parent, type, kind, name, path, attributes, position }) => {
      nodes.push({ uid, parent: parent?.uid, type, kind, name, path, attributes, position });
    });
    return { shape: this.shape, nodes };
  }

  state(): MissionState {
    const { mission } = this;
    const debug = debuggerOf(mission);
    const culprit = this.culprit();
    const marks: Mark[] = [];
    const visit = (node: NodeInfo, since: number): void => {
      const seen = this.seen.get(node);
      const isCurrent = seen !== undefined && (seen.markedAt > since || seen.mark === 'R');
      marks.push(node === culprit ? 'F' : isCurrent ? seen.mark : 'I');
      for (const child of node.children) visit(child, Math.max(since, seen?.startedAt ?? 0));
    };
    visit(mission.root, 0);
    return {
      shape: this.shape,
      marks: marks.join(''),
      blackboard: shown(mission.blackboard.toObject()),
      breakpoints: debug?.breakpoints.map(({ uid }) => uid) ?? [],
      forced: debug?.forcedResults.map(({ node, status, always }) => ({ uid: node.uid, status, always })) ?? [],
      stoppedBefore: debug?.stoppedBefore?.uid,
      finishing:
        mission.status === 'PAUSED' ? mission.runningLeaves.filter(outlastsPause).map(({ uid }) => uid) : undefined,
      detached: debug?.detached,
      culprit: culprit?.uid,
    };
  }

  detail(node: TreeNode): NodeDetail {
    const { attributes, blackboard, nodeType } = node;
    const { progress, failure = node === this.culprit() ? this.failure() : undefined } = this.seen.get(node) ?? {};
    const ports = Object.entries(nodeType.ports).map(([name, { direction, key: fallback }]) => {
      const written: string | undefined = attributes[name];
      const key = written === undefined ? fallback : referencedKey(written, name);
      const value = key === undefined ? node.inputs[name] : blackboard.get(key);
      // A script is kept parsed, and its text says more.
      const isShown =
        value !== undefined && (key !== undefined || typeof value !== 'object' || !('source' in Object(value)));
      return { name, direction, written, value: isShown ? shownValue(value) : undefined };
    });
    const { error: _, ...reason } = failure ?? {};
    return {
      description: nodeType.description,
      ports,
      progress: progress && shown(progress),
      failure: failure && (reason as Failure),
      blackboard: blackboard === this.mission.blackboard ? undefined : shown(blackboard.toObject()),
    };
  }

  private failure(): Failure | undefined {
    const { ending } = this.mission.runtime;
    return ending?.status === 'FAILED' ? ending.failure : undefined;
  }

  /** A mistake, such as a script's, ends a mission though no node has returned FAILURE. */
  private culprit(): NodeInfo | undefined {
    const failure = this.failure();
    let found: NodeInfo | undefined;
    if (!failure) return undefined;
    walk(this.mission.root, (node) => {
      if (node.position === failure.position && node.path === failure.node) found ??= node;
    });
    return found;
  }

  private seenOf(node: NodeInfo): Seen {
    let seen = this.seen.get(node);
    if (!seen) {
      seen = { mark: 'I', markedAt: 0, startedAt: 0, failure: undefined, progress: undefined };
      this.seen.set(node, seen);
    }
    return seen;
  }

  private note({ node, status, elapsedMs: time, failure }: TransitionEvent): void {
    // Half of all transitions are of this kind, and a condition was never RUNNING.
    if (status === 'IDLE' && node.kind === 'condition') return;
    const seen = this.seenOf(node);
    const wasRunning = seen.mark === 'R';
    if (status === 'IDLE' && !wasRunning) return;
    seen.mark = MARK_OF[status];
    seen.markedAt = ++this.transitions;
    seen.failure = failure;
    if (status === 'RUNNING') {
      seen.startedAt = seen.markedAt;
      this.timeline.begin(node, time);
    } else if (wasRunning) {
      seen.progress = undefined;
      this.timeline.end(node, time, seen.mark);
    }
  }

  private noteLog({ level, message, node }: LogEvent): void {
    if (level === 'debug') return;
    const line = {
      elapsedMs: this.mission.elapsedMs,
      level,
      message: message.slice(0, LONGEST_LOG_LINE),
      node: node?.path,
    };
    if (this.log.push(line) > MOST_LOG_LINES) this.log.shift();
    this.logged++;
  }
}
