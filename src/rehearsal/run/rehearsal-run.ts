import type { Executor } from '../../mission/executor.js';
import type { Mission } from '../../mission/mission.js';
import type { MissionResult } from '../../mission/result.js';
import { formatPlace } from '../../text/diagnostic.js';
import type { Timer } from '../../tree/clock.js';
import type { NodeInfo } from '../../tree/context.js';
import type { TreeNode } from '../../tree/node.js';
import type { NodeType } from '../../tree/node-type.js';
import { Script } from '../../tree/script/bind.js';
import type { Status } from '../../tree/status.js';
import { judge } from '../expectations/judge.js';
import type { RehearsedPlugin } from '../plugin.js';
import type { Rehearsal, ReportBase } from '../rehearsal.js';
import type { Fault, TimedEvent } from '../scenario/scenario.js';
import type { SectionContext } from '../scenario/section.js';
import type { RehearsalSetup } from '../setup.js';
import { formatTime } from '../time.js';
import type { TimelineEntry } from '../timeline.js';
import { CallPlanner, type PlannedCall, randomFor } from './call-planner.js';
import { freshCopy } from './fresh-copy.js';
import { Recorder } from './recorder.js';
import { type CallSource, scriptedType } from './scripted-type.js';
import { standstillOf } from './standstill.js';
import { Stillness } from './stillness.js';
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

/** One run of a setup, from its first tick to its verdicts. */
class RehearsalRun implements CallSource {
  private readonly nodes: TrackedNode[] = [];
  private readonly timers: Timer[] = [];
  private readonly stillness = new Stillness();
  private readonly seed: number;
  private readonly faults: readonly Fault[];
  private readonly planner: CallPlanner;
  private readonly mission: Mission;
  private readonly recorder: Recorder;
  /** Ticks at an instant that had a tick already. */
  private spins = 0;
  private lastTickAt = -1;
  /** How things stood when it was broken off. */
  private brokenOff: Ending | undefined;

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
    this.recorder = new Recorder(this.mission, this.trackedOf, (entry, tracked) => observer?.recorded(entry, tracked));
    this.mission.runtime.sideJobs.add({ step: () => this.afterTick() });
  }

  async run(): Promise<Outcome> {
    const { signal } = this.setup.options;
    const interrupt = (): void => this.breakOff('It was interrupted');
    signal?.addEventListener('abort', interrupt);
    try {
      this.schedule();
      this.applySections();
      return this.outcomeOf(await this.mission.result);
    } finally {
      signal?.removeEventListener('abort', interrupt);
      for (const timer of this.timers) timer.cancel();
    }
  }

  planCall(tracked: TrackedNode): PlannedCall {
    return this.planner.planCall(tracked, this.mission.elapsedMs);
  }

  began(tracked: TrackedNode, plan: PlannedCall, status: Status): void {
    if (!this.brokenOff) this.variation.observer?.called(tracked, plan, status, this.mission.elapsedMs);
  }

  private readonly trackedOf = ({ uid }: Pick<NodeInfo, 'uid'>): TrackedNode => this.nodes[uid - 1];

  /** Called for each node as it is built, parents first. */
  private readonly track = (info: NodeInfo): NodeType | undefined => {
    const node = info as TreeNode;
    const isAttached = this.mission !== undefined;
    const profile = this.setup.profiles.profileOf(node, node.parent && this.trackedOf(node.parent).profile, isAttached);
    const tracked = new TrackedNode(node, profile);
    this.nodes[node.uid - 1] = tracked;
    this.stillness.watch(tracked);
    return this.planner.plans(profile) ? scriptedType(tracked, this) : undefined;
  };

  private setTimer(time: number, callback: () => void): void {
    this.timers.push(this.executor.clock.setTimer(time - this.mission.elapsedMs, callback));
  }

  private readonly at = (time: number, callback: () => void): void =>
    this.setTimer(time, () => {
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
      if (event.at === 0) this.carryOut(event);
      else this.at(event.at, () => this.carryOut(event));
    }
    for (const { at } of this.faults) {
      if (at > 0) this.setTimer(at, () => this.stillness.isResting && this.mission.runtime.pacer.wake());
    }
    // A mission that ends just at the limit has ended in time.
    this.setTimer(timeLimitMs + 0.001, () => this.breakOff(`It reached the time limit of ${formatTime(timeLimitMs)}`));
  }

  private carryOut({ set, scripts = [], do: command }: TimedEvent): void {
    const { mission, recorder } = this;
    if (set) recorder.add('set', undefined, undefined, set);
    for (const key in set) mission.blackboard.set(key, freshCopy(set[key]) ?? undefined);
    for (const script of scripts) this.planner.putInForce(script);
    this.planner.changes++;
    if (command) recorder.add(command);
    if (command === 'cancel') mission.cancel('canceled by the scenario');
    else if (command) mission[command]();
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
        note: (text) => this.recorder.add('note', undefined, text),
      };
      plugins.findLast(({ scenario }) => scenario?.[key])?.scenario?.[key].play(sections[key], context);
    }
  }

  private afterTick(): void {
    if (this.brokenOff) return;
    const { elapsedMs, runtime } = this.mission;
    if (elapsedMs === this.lastTickAt) this.spins++;
    this.lastTickAt = elapsedMs;
    const entries = this.recorder.timeline.length;
    const steps = entries + this.spins;
    const { maxSteps } = this.setup;
    if (runtime.ending && runtime.stopping === 0) return;
    if (steps > maxSteps) this.breakOff(`It reached the limit of ${maxSteps} steps`);
    else if (this.variation.observer?.hasSeenEnough(steps)) this.breakOff('It went on repeating itself');
    else if (this.stillness.isStill(entries + this.planner.changes)) runtime.pacer.rest();
  }

  /** Ends the mission without its cleanups, which might hang too, and leaves that out of the record. */
  private breakOff(why: string): void {
    const { mission, recorder, nodes } = this;
    if (this.brokenOff || mission.runtime.ended) return;
    const elapsedMs = Math.min(mission.elapsedMs, this.setup.timeLimitMs);
    const isSilent = (recorder.timeline.at(-1)?.elapsedMs ?? 0) < elapsedMs / 2;
    const standstill = standstillOf(nodes, this.trackedOf, isSilent);
    const { path, position } = standstill.node;
    const doing =
      mission.status === 'PAUSED' ? 'is paused' : standstill.kind === 'loop' ? 'goes round and round' : 'has not ended';
    const reason = `${why}: ${path} (${formatPlace(position)}) ${doing}.`;
    const blackboard = mission.blackboard.toObject();
    this.brokenOff = { status: 'UNFINISHED', reason, standstill, elapsedMs, blackboard };
    recorder.stop();
    mission.runtime.frozen = true;
    mission.cancel(why);
    mission.runtime.pacer.wake();
  }

  private outcomeOf(result: MissionResult): Outcome {
    const { runtime } = this.mission;
    this.recorder.stop();
    const { status, reason, failure, standstill, elapsedMs, blackboard }: Ending = this.brokenOff ?? result;
    const { timeline } = this.recorder;
    const verdicts = judge(this.setup.scenario.expectations, {
      status,
      elapsedMs,
      timeline,
      addressOf: (label) => this.trackedOf(label).profile,
      test: (syntax) => new Script(syntax, runtime.blackboard, runtime.settings.enums).test(),
    });
    const { seed, nodes } = this;
    return { status, reason, failure, standstill, elapsedMs, blackboard, seed, timeline, verdicts, nodes };
  }
}

/** Rehearses a setup once. */
export function runOnce(setup: RehearsalSetup, variation: Variation = {}): Promise<Outcome> {
  return setup.executors.use((executor) => new RehearsalRun(setup, variation, executor).run());
}
