import type { LogLevel, NodeInfo } from '../../tree/context.js';
import type { TreeNode } from '../../tree/node.js';
import { ActionRun } from '../../tree/runtime/action-run.js';
import type { ActionStep } from '../../tree/runtime/observer.js';
import type { Runtime } from '../../tree/runtime/runtime.js';
import { hasEnded, type NodeStatus } from '../../tree/status.js';
import type { Judge } from '../expectations/judge.js';
import { isEnd, type Step } from '../expectations/monitor.js';
import type { TimelineEntry } from '../timeline.js';
import type { TrackedNode } from './tracked-node.js';

type Entry = { -readonly [Key in keyof TimelineEntry]: TimelineEntry[Key] };

/**
 * Turns what a runtime does into steps for the expectations, and into a timeline: the leaves, the nodes that
 * expectations name, and where failures arise.
 */
export class Recorder {
  isOn = true;
  /** Counts what has happened, apart from answers that came at once from conditions, guards and built-in nodes. */
  deeds = 0;

  /** @param onEntry Without it, no timeline is made. */
  constructor(
    public runtime: Runtime,
    private readonly trackedOf: (node: NodeInfo) => TrackedNode,
    private readonly judge: Judge,
    private readonly onEntry?: (entry: TimelineEntry, tracked: TrackedNode | undefined) => void,
  ) {}

  /** Has each run of a leaf heard, if expectations need that. A result that equals the last one is no transition. */
  watch(tracked: TrackedNode): void {
    const { judge } = this;
    const { node, profile } = tracked;
    if (!profile.isLeaf || !(profile.isSubject || judge.watchesKeys)) return;
    node.intercept(() => {
      const mayStart = hasEnded(node.status)
        ? tracked.endedAtOnce && profile.type.timing !== 'polled'
        : !tracked.isUnderWay;
      if (mayStart) judge.beforeTick(profile);
      const status = node.behavior.tick(node);
      if (!hasEnded(status)) judge.goesOn();
      else if (mayStart && hasEnded(node.status)) node.shown = 'IDLE';
      return status;
    });
  }

  /** Adds what the scenario did. */
  add(event: TimelineEntry['event'], detail?: string, values?: TimelineEntry['values']): void {
    if (!this.isOn) return;
    this.deeds++;
    if (event === 'cancel') this.judge.see({ timeMs: this.runtime.time.elapsed, event }, false);
    this.write(event, undefined, detail, values);
  }

  /** Called when the mission has come back from a power cut. An action that cannot start again is about to fail. */
  resumed(nodes: readonly TrackedNode[]): void {
    for (const tracked of nodes) {
      const { node, profile, isUnderWay, isAsync, isStopping } = tracked;
      if (!isUnderWay || (!isAsync && !isStopping && (profile.isBuiltin || !profile.isLeaf))) continue;
      if (node.outcome && !isStopping) {
        // It has no body any more that could report its end, or a halt.
        tracked.isAsync = false;
        continue;
      }
      tracked.isUnderWay = tracked.isStopping = false;
      if (!isStopping) this.deed('halt', tracked);
      this.deed('stopped', tracked);
    }
  }

  lookAtKeys(): void {
    if (this.isOn && this.judge.watchesKeys) this.judge.lookAtKeys(this.runtime.time.elapsed);
  }

  action(node: NodeInfo, step: ActionStep): void {
    if (!this.isOn) return;
    const tracked = this.trackedOf(node);
    tracked.isUnderWay = step.phase === 'begin' || step.phase === 'abort';
    tracked.isStopping = step.phase === 'abort';
    this.lookAtKeys();
    if (step.phase === 'begin') this.deed('start', tracked, undefined, step.inputs);
    else if (step.phase === 'end') {
      tracked.lastResult = 'reported';
      this.deed(step.failure ? 'failure' : 'success', tracked, step.failure?.message, step.outputs);
    } else this.deed(step.phase === 'abort' ? 'halt' : 'stopped', tracked);
  }

  log(node: NodeInfo | undefined, level: LogLevel, message: string): void {
    if (level === 'debug' || !this.isOn) return;
    if (node?.children.length === 0) this.deeds++;
    this.write('log', node && this.trackedOf(node), message);
  }

  transition(node: NodeInfo, status: NodeStatus): void {
    if (!this.isOn) return;
    const tracked = this.trackedOf(node);
    this.lookAtKeys();
    if (status !== 'SKIPPED') tracked.wasTicked = true;
    if (status === 'RUNNING') {
      this.begin(tracked);
    } else if (status === 'SUCCESS' || status === 'FAILURE') {
      this.end(tracked, status === 'SUCCESS' ? 'success' : 'failure');
    } else if (tracked.isAsync) {
      tracked.isAsync = false;
    } else if (tracked.isUnderWay) {
      tracked.isUnderWay = false;
      this.deed('halt', tracked);
      this.deed('stopped', tracked);
    }
  }

  private begin(tracked: TrackedNode): void {
    const { node, profile } = tracked;
    tracked.starts++;
    tracked.isAsync = node.activity instanceof ActionRun;
    if (tracked.isAsync) tracked.lastResult = undefined;
    // A leaf that is held back while others stop has not begun.
    const isWaiting = profile.type.timing === 'instant' || (profile.isRobotLeaf && !profile.hasCode);
    if (tracked.isAsync || !(profile.isLeaf ? !isWaiting : profile.isSubject)) return;
    tracked.isUnderWay = true;
    this.deed('start', tracked, undefined, profile.isLeaf ? node.inputs : undefined);
  }

  private end(tracked: TrackedNode, result: 'success' | 'failure'): void {
    const { node, profile, isAsync } = tracked;
    tracked.endedAtOnce = !isAsync && !tracked.isUnderWay;
    // An async action has reported its end, unless it failed before its body could begin.
    if (isAsync && tracked.lastResult === 'reported') return;
    if (tracked.endedAtOnce && node.previous === node.status) {
      this.tell(result, tracked, true);
      return;
    }
    if (profile.isLeaf && !isAsync && node.previous !== 'RUNNING') tracked.starts++;
    if (result === 'failure' && isDeadlocked(node) && node.failure) this.judge.refusedAsDeadlock(node.failure);
    const failure = result === 'failure' && this.onEntry ? node.failure : undefined;
    const isOwn = failure !== undefined && failure.position === profile.label.position;
    if (!profile.isSubject && !(profile.isLeaf ? profile.id !== 'Log' : isOwn)) return;
    const detail = failure?.code === 'condition-false' && profile.isLeaf ? undefined : failure?.message;
    if (tracked.endedAtOnce) this.answer(tracked, result, detail);
    else {
      tracked.isUnderWay = false;
      this.deed(result, tracked, detail);
    }
  }

  /** An answer that is the same as at the last tick is left out of the timeline, unless something has happened since. */
  private answer(tracked: TrackedNode, result: 'success' | 'failure', detail: string | undefined): void {
    const { isCondition, isBuiltin, isSubject, isGuard, isLeaf } = tracked.profile;
    const { ticks } = this.runtime;
    const onlyLooks = isCondition || (!isSubject && (isBuiltin || !isLeaf));
    const isAskedAgain = tracked.lastResult === result && tracked.lastTick >= ticks - 1;
    const isRepeat = isAskedAgain && (isGuard || (onlyLooks && tracked.lastDeeds === this.deeds));
    if (!onlyLooks && !isGuard) this.deeds++;
    this.tell(result, tracked, isRepeat);
    if (!isRepeat) this.write(result, tracked, detail);
    tracked.lastResult = result;
    tracked.lastTick = ticks;
    tracked.lastDeeds = this.deeds;
  }

  private deed(event: Step['event'], tracked: TrackedNode, detail?: string, values?: TimelineEntry['values']): void {
    this.deeds++;
    this.tell(event, tracked, false);
    this.write(event, tracked, detail, values);
  }

  private tell(event: Step['event'], tracked: TrackedNode, isSameAgain: boolean): void {
    const node = tracked.profile;
    if (!node.isSubject) return;
    // An action whose code changes the world does so at each run.
    const isRepeat = isSameAgain && (node.type.pure || !node.hasCode);
    const timeMs = this.runtime.time.elapsed;
    const ends = isEnd({ event });
    if (ends && !tracked.hasStarted) this.judge.see({ timeMs, event: 'start', node, instant: true }, isRepeat);
    if (ends || event === 'start') tracked.hasStarted = !ends;
    this.judge.see({ timeMs, event, node }, isRepeat);
  }

  private write(event: Entry['event'], tracked?: TrackedNode, detail?: string, values?: Entry['values']): void {
    if (!this.onEntry) return;
    const entry: Entry = { elapsedMs: this.runtime.time.elapsed, event };
    if (tracked) entry.node = tracked.profile.label;
    if (detail !== undefined) entry.detail = detail;
    if (values && hasValues(values)) entry.values = withoutUnset(values);
    this.onEntry(entry, tracked);
  }
}

/** Whether the node itself was refused a claim, since the wait would never end. Only one that has waited can be. */
export function isDeadlocked(node: TreeNode): boolean {
  if (node.nodeType.timing === 'children' || node.kind === 'condition') return false;
  return node.blamedFailure?.code === 'deadlock' && node.blamedFailure.position === node.position;
}

function hasValues(values: Readonly<Record<string, unknown>>): boolean {
  for (const name in values) if (values[name] !== undefined) return true;
  return false;
}

function withoutUnset(values: Readonly<Record<string, unknown>>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined));
}
