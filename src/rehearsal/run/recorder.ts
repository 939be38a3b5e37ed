import type { ActionEvent, LogEvent, TransitionEvent } from '../../mission/events.js';
import type { Mission } from '../../mission/mission.js';
import type { NodeInfo } from '../../tree/context.js';
import { ActionRun } from '../../tree/runtime/action-run.js';
import type { TimelineEntry } from '../timeline.js';
import type { TrackedNode } from './tracked-node.js';

/** Writes the timeline of one rehearsal: the leaves, the nodes that expectations name, and where failures arise. */
export class Recorder {
  readonly timeline: TimelineEntry[] = [];
  private isOn = true;
  /** Counts the entries other than answers that came at once from conditions and built-in nodes. */
  private deeds = 0;

  constructor(
    private readonly mission: Mission,
    private readonly trackedOf: (node: NodeInfo) => TrackedNode,
    private readonly onEntry: (entry: TimelineEntry, tracked: TrackedNode | undefined) => void,
  ) {
    mission.on('transition', (event) => this.isOn && this.transition(event));
    mission.on('action', (event) => this.action(event));
    mission.on('log', (event) => this.log(event));
  }

  stop(): void {
    this.isOn = false;
  }

  /** Adds an entry at the present time. */
  add(event: TimelineEntry['event'], tracked?: TrackedNode, detail?: string, values?: TimelineEntry['values']): void {
    if (!this.isOn) return;
    const entry: { -readonly [Key in keyof TimelineEntry]: TimelineEntry[Key] } = {
      elapsedMs: this.mission.elapsedMs,
      event,
    };
    if (tracked) entry.node = tracked.profile.label;
    if (detail !== undefined) entry.detail = detail;
    if (values && hasValues(values)) entry.values = withoutUnset(values);
    this.deeds++;
    this.timeline.push(entry);
    this.onEntry(entry, tracked);
  }

  private action(event: ActionEvent): void {
    const tracked = this.trackedOf(event.node);
    tracked.isUnderWay = event.phase === 'begin' || event.phase === 'abort';
    if (event.phase === 'begin') this.add('start', tracked, undefined, event.inputs);
    else if (event.phase === 'end') {
      tracked.lastResult = 'reported';
      this.add(event.failure ? 'failure' : 'success', tracked, event.failure?.message, event.outputs);
    } else this.add(event.phase === 'abort' ? 'halt' : 'stopped', tracked);
  }

  /** What comes before the first tick is the reader's warnings, which the report has already. */
  private log({ node, level, message }: LogEvent): void {
    if (level !== 'debug' && (node || this.mission.runtime.ticks > 0))
      this.add('log', node && this.trackedOf(node), message);
  }

  private transition({ node, status, failure }: TransitionEvent): void {
    const tracked = this.trackedOf(node);
    const { profile } = tracked;
    if (status !== 'SKIPPED') tracked.wasTicked = true;
    if (status === 'RUNNING') {
      this.begin(tracked);
    } else if (status === 'SUCCESS' || status === 'FAILURE') {
      // An async action has reported its end, unless it failed before its body could begin.
      if (tracked.isAsync && tracked.lastResult === 'reported') return;
      const isOwn = failure !== undefined && failure.position === profile.label.position;
      const isShown = profile.isSubject || (profile.isLeaf ? profile.id !== 'Log' : isOwn);
      if (isShown) this.end(tracked, status === 'SUCCESS' ? 'success' : 'failure', failure);
      if (profile.isLeaf && !tracked.isAsync && tracked.node.previous !== 'RUNNING') tracked.starts++;
    } else if (tracked.isAsync) {
      tracked.isAsync = false;
    } else if (tracked.isUnderWay) {
      tracked.isUnderWay = false;
      this.add('halt', tracked);
      this.add('stopped', tracked);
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
    this.add('start', tracked, undefined, profile.isLeaf ? node.inputs : undefined);
  }

  private end(tracked: TrackedNode, result: 'success' | 'failure', failure: TransitionEvent['failure']): void {
    const detail = failure?.code === 'condition-false' && tracked.profile.isLeaf ? undefined : failure?.message;
    if (tracked.isUnderWay || tracked.isAsync) {
      tracked.isUnderWay = false;
      this.add(result, tracked, detail);
      return;
    }
    const { isCondition, isBuiltin, isSubject, isGuard } = tracked.profile;
    const { ticks } = this.mission.runtime;
    const onlyLooks = isCondition || (isBuiltin && !isSubject);
    const isAskedAgain = tracked.lastResult === result && tracked.lastTick >= ticks - 1;
    if (!(isAskedAgain && (isGuard || (onlyLooks && tracked.lastDeeds === this.deeds)))) {
      this.add(result, tracked, detail);
      if (onlyLooks) this.deeds--;
    }
    tracked.lastResult = result;
    tracked.lastTick = ticks;
    tracked.lastDeeds = this.deeds;
  }
}

function hasValues(values: Readonly<Record<string, unknown>>): boolean {
  for (const name in values) if (values[name] !== undefined) return true;
  return false;
}

function withoutUnset(values: Readonly<Record<string, unknown>>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined));
}
