import type { ActionEvent, LogEvent, TransitionEvent } from '../../mission/events.js';
import type { Mission } from '../../mission/mission.js';
import type { NodeInfo } from '../../tree/context.js';
import { ActionRun } from '../../tree/runtime/action-run.js';
import type { TimelineEntry } from '../timeline.js';
import type { Actor } from './actor.js';

/** Writes the timeline of one rehearsal: the leaves, the nodes that expectations name, and where failures arise. */
export class Recorder {
  readonly timeline: TimelineEntry[] = [];
  private isOn = true;
  /** Counts the entries other than answers that came at once from conditions and built-in nodes. */
  private deeds = 0;

  constructor(
    private readonly mission: Mission,
    private readonly actorOf: (node: NodeInfo) => Actor,
    private readonly onEntry: (entry: TimelineEntry, actor: Actor | undefined) => void,
  ) {
    mission.on('transition', (event) => this.isOn && this.transition(event));
    mission.on('action', (event) => this.action(event));
    mission.on('log', (event) => this.log(event));
  }

  stop(): void {
    this.isOn = false;
  }

  /** Adds an entry at the present time. */
  add(event: TimelineEntry['event'], actor?: Actor, detail?: string, values?: TimelineEntry['values']): void {
    if (!this.isOn) return;
    const entry: { -readonly [Key in keyof TimelineEntry]: TimelineEntry[Key] } = {
      elapsedMs: this.mission.elapsedMs,
      event,
    };
    if (actor) entry.node = actor.role.label;
    if (detail !== undefined) entry.detail = detail;
    if (values && hasValues(values)) entry.values = withoutUnset(values);
    this.deeds++;
    this.timeline.push(entry);
    this.onEntry(entry, actor);
  }

  private action(event: ActionEvent): void {
    const actor = this.actorOf(event.node);
    actor.isUnderWay = event.phase === 'begin' || event.phase === 'abort';
    if (event.phase === 'begin') this.add('start', actor, undefined, event.inputs);
    else if (event.phase === 'end') {
      actor.lastResult = 'reported';
      this.add(event.failure ? 'failure' : 'success', actor, event.failure?.message, event.outputs);
    } else this.add(event.phase === 'abort' ? 'halt' : 'stopped', actor);
  }

  /** What comes before the first tick is the reader's warnings, which the report has already. */
  private log({ node, level, message }: LogEvent): void {
    if (level !== 'debug' && (node || this.mission.runtime.ticks > 0))
      this.add('log', node && this.actorOf(node), message);
  }

  private transition({ node, status, failure }: TransitionEvent): void {
    const actor = this.actorOf(node);
    const { role } = actor;
    if (status !== 'SKIPPED') actor.wasTicked = true;
    if (status === 'RUNNING') {
      this.begin(actor);
    } else if (status === 'SUCCESS' || status === 'FAILURE') {
      // An async action has reported its end, unless it failed before its body could begin.
      if (actor.isAsync && actor.lastResult === 'reported') return;
      const isOwn = failure !== undefined && failure.position === role.label.position;
      const isShown = role.isSubject || (role.isLeaf ? role.id !== 'Log' : isOwn);
      if (isShown) this.end(actor, status === 'SUCCESS' ? 'success' : 'failure', failure);
      if (role.isLeaf && !actor.isAsync && actor.node.previous !== 'RUNNING') actor.starts++;
    } else if (actor.isAsync) {
      actor.isAsync = false;
    } else if (actor.isUnderWay) {
      actor.isUnderWay = false;
      this.add('halt', actor);
      this.add('stopped', actor);
    }
  }

  private begin(actor: Actor): void {
    const { node, role } = actor;
    actor.starts++;
    actor.isAsync = node.activity instanceof ActionRun;
    if (actor.isAsync) actor.lastResult = undefined;
    // A leaf that is held back while others stop has not begun.
    const isWaiting = role.type.timing === 'instant' || (role.isRobotLeaf && !role.hasCode);
    if (actor.isAsync || !(role.isLeaf ? !isWaiting : role.isSubject)) return;
    actor.isUnderWay = true;
    this.add('start', actor, undefined, role.isLeaf ? node.inputs : undefined);
  }

  private end(actor: Actor, result: 'success' | 'failure', failure: TransitionEvent['failure']): void {
    const detail = failure?.code === 'condition-false' && actor.role.isLeaf ? undefined : failure?.message;
    if (actor.isUnderWay || actor.isAsync) {
      actor.isUnderWay = false;
      this.add(result, actor, detail);
      return;
    }
    const { isCondition, isBuiltin, isSubject, isGuard } = actor.role;
    const { ticks } = this.mission.runtime;
    const onlyLooks = isCondition || (isBuiltin && !isSubject);
    const isAskedAgain = actor.lastResult === result && actor.lastTick >= ticks - 1;
    if (!(isAskedAgain && (isGuard || (onlyLooks && actor.lastDeeds === this.deeds)))) {
      this.add(result, actor, detail);
      if (onlyLooks) this.deeds--;
    }
    actor.lastResult = result;
    actor.lastTick = ticks;
    actor.lastDeeds = this.deeds;
  }
}

function hasValues(values: Readonly<Record<string, unknown>>): boolean {
  for (const name in values) if (values[name] !== undefined) return true;
  return false;
}

function withoutUnset(values: Readonly<Record<string, unknown>>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined));
}
