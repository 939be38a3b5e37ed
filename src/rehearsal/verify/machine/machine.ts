import { Clock, type Timer } from '../../../tree/clock.js';
import type { NodeInfo } from '../../../tree/context.js';
import type { TreeNode } from '../../../tree/node.js';
import { ClaimTable } from '../../../tree/runtime/claims.js';
import type { Observer } from '../../../tree/runtime/observer.js';
import { Runtime, type RuntimeSettings } from '../../../tree/runtime/runtime.js';
import { atOnce } from '../../../tree/slices.js';
import type { Expectation } from '../../expectations/expectation.js';
import { Judge } from '../../expectations/judge.js';
import { namesIn } from '../../expectations/script-parts.js';
import type { RehearsedPlugin } from '../../plugin.js';
import { freshCopy } from '../../run/fresh-copy.js';
import { Recorder } from '../../run/recorder.js';
import { entriesBehind } from '../../scenario/samples.js';
import type { RehearsalSetup } from '../../setup.js';
import { Agenda, type Timing } from './agenda.js';
import type { Bench, Chooser } from './bench.js';
import { Calls } from './calls.js';
import { Deadlines } from './deadlines.js';
import type { Gaps } from './gaps.js';
import { Keys } from './keys.js';
import { SearchedNode } from './searched-node.js';
import { Substitutes } from './substitutes.js';
import { TickStack } from './tick-stack.js';
import type { Trace } from './trace.js';
import { WatchedNode } from './watched-node.js';

/** What a search needs to build a mission. */
export interface Blueprints {
  readonly setup: RehearsalSetup;
  /** Those of a mission that an executor has started. */
  readonly settings: RuntimeSettings;
  readonly plugins: readonly RehearsedPlugin[];
  readonly expectations: readonly Expectation[];
  readonly gaps: Gaps;
}

const NO_TIMER: Timer = { cancel() {} };

/** It stands at 0, and fires nothing. The search calls what was set. */
class StandingClock extends Clock {
  lastCallback: () => void = () => {};

  now(): number {
    return 0;
  }

  date(): number {
    return 0;
  }

  setTimer(_: number, callback: () => void): Timer {
    this.lastCallback = callback;
    return NO_TIMER;
  }
}

/** A mission on the real engine, with everything that the world would decide left to a chooser. */
export class Machine implements Bench {
  readonly runtime: Runtime;
  readonly nodes: SearchedNode[] = [];
  readonly agenda: Agenda;
  readonly calls: Calls;
  readonly keys: Keys;
  readonly gaps: Gaps;
  readonly judge: Judge;
  readonly recorder: Recorder;
  readonly deadlines: Deadlines;
  readonly stack = new TickStack();
  /** Has the runtime tick, as its timer would. */
  readonly tick: () => void;
  chooser: Chooser = { choose: () => 0 };
  trace: Trace | undefined;
  endOfGrace: () => void = () => {};
  /** Whether a stand-in has been called since this was last reset. */
  hasCalled = false;
  /** Whether any code has asked why a node failed, or has had one go on where it was cut short. */
  isPastRead = false;
  private readonly clock = new StandingClock();

  constructor({ setup, settings, plugins, expectations, gaps }: Blueprints, timing: Timing) {
    const { scenario, profiles, options } = setup;
    const substitutes = new Substitutes(plugins, scenario.possibilities.outputs);
    this.gaps = gaps;
    this.agenda = new Agenda(timing);
    this.calls = new Calls(scenario, substitutes.isOpen);
    this.keys = new Keys(gaps, () => this.mayBeCustom);
    const substitute = (info: NodeInfo) => {
      const node = info as TreeNode;
      if (this.runtime.root) return undefined;
      const profile = profiles.profileOf(node, node.parent && this.searchedOf(node.parent).profile, false);
      this.nodes.push(new SearchedNode(node, profile));
      return substitutes.typeFor(this.searchedOf(node), this);
    };
    const blackboard = freshCopy({ ...scenario.blackboard, ...options.blackboard });
    const { clock } = this;
    this.runtime = new Runtime(
      { ...settings, blackboard, clock, claims: new ClaimTable(), substitute, Node: WatchedNode },
      this.observer(),
    );
    atOnce(this.runtime.build());
    this.judge = new Judge(expectations, this.runtime);
    this.recorder = new Recorder(this.runtime, this.searchedOf, this.judge);
    this.runtime.observe(true);
    for (const searched of this.nodes) {
      substitutes.classify(searched);
      (searched.node as WatchedNode).watch(searched, this);
      this.recorder.watch(searched);
    }
    this.deadlines = new Deadlines(this, this.nodes);

    const { inputs, changes } = scenario.possibilities;
    const written = [inputs, changes, ...scenario.events.map(({ set }) => set ?? {})].flatMap(Object.keys);
    const asked = expectations.flatMap(({ rule }) => ('script' in rule ? namesIn(rule.script) : []));
    for (const key of written) this.runtime.blackboard.entry(key);
    this.keys.watch(
      this.nodes,
      asked.flatMap((key) => entriesBehind(this.runtime.blackboard.source(key))),
    );
    this.runtime.pacer.wake();
    this.tick = clock.lastCallback;
  }

  pick<T>(options: readonly T[]): T {
    return options[options.length > 1 ? this.chooser.choose(options.length) : 0];
  }

  beforeCall(isOpen: boolean): void {
    this.hasCalled = true;
    if (isOpen && this.stack.isKnown) this.chooser.reachedChoice?.();
  }

  /** Built-in nodes hand reasons on and decide nothing by them. Others may, and then reasons tell states apart. */
  notePastRead(): void {
    if (!this.isPastRead && this.mayBeCustom) this.isPastRead = this.keys.hasLearnt = true;
  }

  private readonly searchedOf = ({ uid }: Pick<NodeInfo, 'uid'>): SearchedNode => this.nodes[uid - 1];

  /** Whether the code that runs now may be other than the engine's. */
  private get mayBeCustom(): boolean {
    return this.stack.top?.isCustom || (this.runtime.halting > 0 && this.nodes.some(({ isCustom }) => isCustom));
  }

  private observer(): Observer {
    const ignore = (): void => {};
    return {
      transition: (node, status) => this.recorder.transition(node, status),
      action: (node, step) => {
        if (step.phase === 'abort') this.endOfGrace = this.clock.lastCallback;
        this.recorder.action(node, step);
      },
      log: (node, level, message) => this.recorder.log(node, level, message),
      ...{ progress: ignore, reshape: ignore, statusChanged: ignore, unknownOutcome: ignore, end: ignore },
    };
  }
}
