import type { Executor } from '../../mission/executor.js';
import type { Mission } from '../../mission/mission.js';
import type { MissionResult } from '../../mission/result.js';
import { formatPlace } from '../../text/diagnostic.js';
import type { NodeInfo } from '../../tree/context.js';
import type { TreeNode } from '../../tree/node.js';
import type { NodeType } from '../../tree/node-type.js';
import type { MissionSnapshot } from '../../tree/snapshot/snapshot.js';
import type { Status } from '../../tree/status.js';
import { Judge } from '../expectations/judge.js';
import type { RehearsedPlugin } from '../plugin.js';
import type { Rehearsal, ReportBase, Verdict } from '../rehearsal.js';
import type { Fault, TimedEvent } from '../scenario/scenario.js';
import type { SectionContext } from '../scenario/section.js';
import type { RehearsalSetup } from '../setup.js';
import { formatTime, millisecondsOf } from '../time.js';
import type { TimelineEntry } from '../timeline.js';
import { CallPlanner, randomFor } from './call-planner.js';
import { freshCopy } from './fresh-copy.js';
import type { PlannedCall } from './planned-call.js';
import { Recorder } from './recorder.js';
import { type CallSource, scriptedType } from './scripted-type.js';
import { standstillOf } from './standstill.js';
import { Stillness } from './stillness.js';
import { Timetable } from './timetable.js';
import { TrackedNode } from './tracked-node.js';

/** Watches while a rehearsal goes, and may break it off. */
export interface RunObserver {
  /** A scripted node has had the first tick of a call. */
  called(tracked: TrackedNode, plan: PlannedCall, status: Status, time: number): void;
  recorded(entry: TimelineEntry, tracked: TrackedNode | undefined): void;
  /** Asked after each tick, with the number of steps so far. */
  hasSeenEnough(steps: number): boolean;
}

/** What sets one rehearsal of a setup apart from the others. */
export interface Variation {
  readonly seed?: number;
  readonly faults?: readonly Fault[];
  readonly cancelAt?: number;
  readonly withFailureRates?: boolean;
  readonly observer?: RunObserver;
}

/** A rehearsal, and its nodes as it left them. */
export interface Outcome extends Omit<Rehearsal, keyof ReportBase> {
  readonly nodes: readonly TrackedNode[];
}

type Ending = Omit<Outcome, 'seed' | 'timeline' | 'verdicts' | 'nodes'>;

const ROUNDING_MS = 1e-6;

/** One run of a setup, from its first tick to its verdicts. */
class RehearsalRun implements CallSource {
  private readonly nodes: TrackedNode[] = [];
  private readonly timetable: Timetable;
  private stillness = new Stillness();
  private readonly seed: number;
  private readonly faults: readonly Fault[];
  private readonly planner: CallPlanner;
  private mission: Mission;
  /** What the mission is to go on from, while its power is cut. */
  private snapshot: MissionSnapshot | undefined;
  private readonly recorder: Recorder;
  private readonly judge: Judge;
  private readonly timeline: TimelineEntry[] = [];
  /** The nodes that have been built and that the recorder has yet to watch. */
  private readonly unwatched: TrackedNode[] = [];
  /** The events that wait for ticks. */
  private readonly eventsAfterTicks: readonly TimedEvent[];
  private ticksAtOnce = 0;
  private lastCallIn = -1;
  /** Ticks at an instant that had a tick already. */
  private spins = 0;
  private lastTickAt = -1;
  /** How things stood when it was broken off. */
  private brokenOff: Ending | undefined;
  private verdicts: Verdict[] | undefined;

  constructor(
    private readonly setup: RehearsalSetup,
    private readonly variation: Variation,
    private readonly executor: Executor,
  ) {
    const { scenario, profiles, definition, tree, options } = setup;
    const { seed = setup.seed, faults = [], withFailureRates = true, observer } = variation;
    this.seed = seed;
    this.faults = [...scenario.faults, ...faults];
    this.planner = new CallPlanner(profiles, scenario.scripts, this.faults, seed, withFailureRates);
    const blackboard = freshCopy({ ...scenario.blackboard, ...options.blackboard });
    this.mission = executor.start(definition, { tree, blackboard, id: 'rehearsal', substitute: this.track });
    this.judge = new Judge(scenario.expectations, this.mission.runtime);
    this.recorder = new Recorder(this.mission.runtime, this.trackedOf, this.judge, (entry, tracked) => {
      this.timeline.push(entry);
      observer?.recorded(entry, tracked);
    });
    this.timetable = new Timetable(executor.clock, () => this.mission.elapsedMs);
    this.eventsAfterTicks = scenario.events.filter(({ afterTicks }) => afterTicks);
    this.listen();
  }

  private listen(): void {
    const { mission, recorder } = this;
    const watchNewNodes = (): void => {
      for (const tracked of this.unwatched.splice(0)) recorder.watch(tracked);
    };
    watchNewNodes();
    mission.on('reshape', watchNewNodes);
    mission.on('transition', ({ node, status }) => recorder.transition(node, status));
    mission.on('action', (event) => recorder.action(event.node, event));
    // What comes before the first tick is the reader's warnings, which the report has already.
    mission.on('log', ({ node, level, message }) => {
      if (node || mission.runtime.ticks > 0) recorder.log(node, level, message);
    });
    mission.runtime.sideJobs.add({ step: () => this.afterTick() });
  }

  async run(): Promise<Outcome> {
    const { signal } = this.setup.options;
    const interrupt = (): void => this.breakOff('It was interrupted');
    signal?.addEventListener('abort', interrupt);
    try {
      this.recorder.lookAtKeys();
      this.schedule();
      this.applySections();
      let result = await this.mission.result;
      while (this.snapshot) result = await this.resumeFrom(this.snapshot);
      return this.outcomeOf(result);
    } finally {
      signal?.removeEventListener('abort', interrupt);
      this.timetable.hold();
    }
  }

  planCall(tracked: TrackedNode): PlannedCall {
    this.lastCallIn = this.mission.runtime.ticks;
    const { elapsedMs } = this.mission;
    this.applyScriptsDueAt(elapsedMs);
    return this.planner.planCall(tracked, elapsedMs);
  }

  /** A sum of durations may fall short of an event's time by a rounding error. Its scripts still hold for that tick. */
  private applyScriptsDueAt(elapsedMs: number): void {
    const meant = millisecondsOf(elapsedMs / 1000);
    if (meant <= elapsedMs || meant - elapsedMs > ROUNDING_MS) return;
    for (const { at, afterTicks, scripts = [] } of this.setup.scenario.events)
      if (at === meant && !afterTicks) for (const script of scripts) this.planner.putInForce(script);
  }

  began(tracked: TrackedNode, plan: PlannedCall, status: Status): void {
    if (!this.brokenOff) this.variation.observer?.called(tracked, plan, status, this.mission.elapsedMs);
  }

  private readonly trackedOf = ({ uid }: Pick<NodeInfo, 'uid'>): TrackedNode => this.nodes[uid - 1];

  /** Called for each node as it is built, parents first. */
  private readonly track = (info: NodeInfo): NodeType | undefined => {
    const node = info as TreeNode;
    const isAttached = this.mission !== undefined && node.uid > this.setup.profiles.fixed.length;
    const profile = this.setup.profiles.profileOf(node, node.parent && this.trackedOf(node.parent).profile, isAttached);
    const tracked = (this.snapshot && this.trackedOf(node)) ?? new TrackedNode(node, profile);
    tracked.node = node;
    this.nodes[node.uid - 1] = tracked;
    this.stillness.watch(tracked);
    this.unwatched.push(tracked);
    return this.planner.plans(profile) ? scriptedType(tracked, this) : undefined;
  };

  private readonly at = (time: number, callback: () => void): void =>
    this.timetable.add(time, () => {
      if (this.mission.runtime.ended || this.brokenOff) return;
      callback();
      this.mission.runtime.pacer.wake();
    });

  private schedule(): void {
    const { scenario, timeLimitMs } = this.setup;
    const { cancelAt } = this.variation;
    for (const event of [
      ...scenario.events,
      ...(cancelAt === undefined ? [] : [{ at: cancelAt, do: 'cancel' as const }]),
    ]) {
      if ('afterTicks' in event && event.afterTicks) continue;
      if (event.at === 0 && !this.snapshot) this.carryOut(event);
      else this.at(event.at, () => this.carryOut(event));
    }
    for (const { at } of this.faults) {
      if (at > 0) this.timetable.add(at, () => this.stillness.isResting && this.mission.runtime.pacer.wake());
    }
    // A mission that ends just at the limit has ended in time.
    this.timetable.add(timeLimitMs + 0.001, () =>
      this.breakOff(`It reached the time limit of ${formatTime(timeLimitMs)}`, true),
    );
  }

  private carryOut({ set, scripts = [], ends = [], do: command }: TimedEvent): void {
    const { mission, recorder } = this;
    if (set) recorder.add('set', undefined, set);
    for (const key in set) mission.blackboard.set(key, freshCopy(set[key]) ?? undefined);
    recorder.lookAtKeys();
    for (const { selector, results } of ends) {
      for (const { profile, end } of this.nodes) {
        if (selector.matches(profile)) end?.(this.planner.endOf(profile, results?.[0]));
      }
    }
    for (const script of scripts) this.planner.putInForce(script);
    this.planner.changes++;
    if (command) recorder.add(command);
    if (command === 'cancel') mission.cancel('canceled by the scenario');
    else if (command === 'power-cut') this.cutPower();
    else if (command) mission[command]();
  }

  /** Nothing of the mission goes on: no cleanup runs, and no stand-in takes time to stop. */
  private cutPower(): void {
    const { mission } = this;
    this.snapshot = mission.snapshot();
    this.recorder.isOn = false;
    this.timetable.hold();
    mission.runtime.frozen = true;
    mission.cancel('The power was cut.');
    for (const { end } of this.nodes) end?.({ result: 'success' });
  }

  private async resumeFrom(snapshot: MissionSnapshot): Promise<MissionResult> {
    const { executor, recorder } = this;
    const { ticks } = this.mission.runtime;
    this.stillness = new Stillness();
    this.mission = await executor.restore(this.mission.definition, snapshot, { substitute: this.track });
    this.snapshot = undefined;
    recorder.runtime = Object.assign(this.mission.runtime, { ticks: ticks + 1 });
    recorder.isOn = true;
    this.judge.moveTo(recorder.runtime);
    this.listen();
    recorder.resumed(this.nodes);
    this.timetable.goOn();
    return this.mission.result;
  }

  private applySections(): void {
    const plugins: readonly RehearsedPlugin[] = this.executor.plugins;
    const { sections } = this.setup.scenario;
    for (const key in sections) {
      const context: SectionContext = {
        mission: this.mission,
        clock: this.executor.clock,
        random: randomFor(this.seed, -1 - Object.keys(sections).indexOf(key)),
        at: this.at,
        note: (text) => this.recorder.add('note', text),
      };
      plugins.findLast(({ scenario }) => scenario?.[key])?.scenario?.[key].play(sections[key], context);
    }
  }

  private afterTick(): void {
    if (this.brokenOff || this.snapshot) return;
    const { elapsedMs, runtime } = this.mission;
    if (elapsedMs === this.lastTickAt) this.spins++;
    this.ticksAtOnce = elapsedMs === this.lastTickAt ? this.ticksAtOnce + 1 : 1;
    this.lastTickAt = elapsedMs;
    this.recorder.lookAtKeys();
    for (const event of this.eventsAfterTicks) {
      const isDue = event.afterTicks === this.ticksAtOnce && event.at === millisecondsOf(elapsedMs / 1000);
      if (isDue) this.at(elapsedMs, () => this.carryOut(event));
    }
    const entries = this.timeline.length;
    const steps = entries + this.spins;
    const { maxSteps } = this.setup;
    if (runtime.ending && runtime.stopping === 0) return;
    if (steps > maxSteps) this.breakOff(`It reached the limit of ${maxSteps} steps`);
    else if (this.variation.observer?.hasSeenEnough(steps)) this.breakOff('It went on repeating itself');
    else if (this.stillness.isStill(entries + this.planner.changes)) runtime.pacer.rest();
  }

  /** Ends the mission without its cleanups, which might hang too, and leaves that out of the record. */
  private breakOff(why: string, isBetweenTicks = false): void {
    const { mission, recorder, nodes } = this;
    if (this.brokenOff || this.snapshot || mission.runtime.ended) return;
    const elapsedMs = Math.min(mission.elapsedMs, this.setup.timeLimitMs);
    const isSilent = (this.timeline.at(-1)?.elapsedMs ?? 0) < elapsedMs / 2;
    const standstill = standstillOf(nodes, this.trackedOf, isSilent);
    const { path, position } = standstill.node;
    const doing =
      mission.status === 'PAUSED' ? 'is paused' : standstill.kind === 'loop' ? 'goes round and round' : 'has not ended';
    const reason = `${why}: ${path} (${formatPlace(position)}) ${doing}.`;
    const blackboard = mission.blackboard.toObject();
    this.brokenOff = { status: 'UNFINISHED', reason, standstill, elapsedMs, blackboard };
    // Before the cancel below, whose scripts may write keys.
    this.verdicts = this.judge.verdictsAt({
      status: 'UNFINISHED',
      elapsedMs,
      isStuck: isBetweenTicks && this.waitsForNothing(),
    });
    recorder.isOn = false;
    mission.runtime.frozen = true;
    mission.cancel(why);
    mission.runtime.pacer.wake();
  }

  private waitsForNothing(): boolean {
    const { runtime, status } = this.mission;
    const { soon, beat } = runtime.pacer.wishes;
    const isIdle = !soon && !beat && !(this.stillness.isResting && this.lastCallIn === runtime.ticks);
    const isUnderWay = this.nodes.some(({ isUnderWay, profile }) => isUnderWay && profile.isLeaf);
    const hasEventsLeft = this.setup.scenario.events.some(({ at }) => at > this.mission.elapsedMs);
    return isIdle && !isUnderWay && !hasEventsLeft && status !== 'PAUSED' && runtime.pacer.deadline === Infinity;
  }

  private outcomeOf(result: MissionResult): Outcome {
    this.recorder.isOn = false;
    const { status, reason, failure, standstill, elapsedMs, blackboard }: Ending = this.brokenOff ?? result;
    const { timeline } = this;
    const verdicts = this.verdicts ?? this.judge.verdictsAt({ status, elapsedMs, failure });
    const { seed, nodes } = this;
    return { status, reason, failure, standstill, elapsedMs, blackboard, seed, timeline, verdicts, nodes };
  }
}

/** Rehearses a setup once. */
export function runOnce(setup: RehearsalSetup, variation: Variation = {}): Promise<Outcome> {
  return setup.executors.use((executor) => new RehearsalRun(setup, variation, executor).run());
}
