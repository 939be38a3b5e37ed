import { mayRestart } from '../../../tree/define/action-outcome.js';
import type { TreeNode } from '../../../tree/node.js';
import type { Behavior, EngineNodeType } from '../../../tree/node-type.js';
import { ActionRun, type AnyActionSpec } from '../../../tree/runtime/action-run.js';
import type { Attempt } from '../../../tree/runtime/attempt.js';
import type { SavedAction } from '../../../tree/runtime/tick-run.js';
import { hasEnded, type Status } from '../../../tree/status.js';
import { endingOf } from '../../run/call-planner.js';
import type { Ending } from '../../run/planned-call.js';
import { admitAtOnce, beginIfPolled, errorOf, keepsResult, resultAtOnce } from '../../run/scripted-type.js';
import type { Possibilities } from '../../scenario/scenario.js';
import { DueId, microsecondsOf } from './agenda.js';
import type { Bench } from './bench.js';
import type { CallWay } from './calls.js';
import { Outputs } from './outputs.js';
import type { SearchedNode } from './searched-node.js';
import type { TracedCall } from './trace.js';

/** The run of a stand-in that takes time. It has no promise, since a search settles one run in many ways. */
export class OpenRun extends ActionRun {
  private begun: Attempt | undefined = undefined;

  constructor(
    readonly behavior: OpenBehavior,
    readonly way: CallWay,
    /** Only while a path is written down. */
    readonly traced: TracedCall | undefined,
  ) {
    const { node } = behavior.searched;
    super(node, behavior, { inputs: { ...node.inputs }, given: {} }, undefined);
  }

  /** Without a result, it has stopped. */
  end(how?: Ending): void {
    this.behavior.searched.run = undefined;
    const hasFailed = how !== undefined && how.result !== 'success';
    this.settle(this.begun as Attempt, hasFailed ? { error: errorOf(how) } : { returned: undefined });
  }

  protected override callBody(attempt: Attempt): void {
    this.begun = attempt;
    this.behavior.begin(this);
  }
}

/** The behavior of one node whose calls go every way that the scenario leaves open. */
export class OpenBehavior implements Behavior, AnyActionSpec {
  readonly state: Behavior['state'];
  private readonly own: EngineNodeType;
  private lazyOutputs: Outputs | undefined;

  constructor(
    readonly searched: SearchedNode,
    private readonly bench: Bench,
    private readonly possible: Possibilities['outputs'],
  ) {
    this.own = searched.node.blueprint.type;
    this.state = this.own.behavior.state;
  }

  get cleansUp(): boolean | undefined {
    return this.own.behavior.cleansUp;
  }

  readonly tick = (node: TreeNode): Status => {
    const { way } = this.searched;
    if (way && node.status === 'RUNNING') return this.goOn(node, way);
    if (way && hasEnded(node.status) && this.keepsResult) {
      return way.pace === 'real' ? this.own.behavior.tick(node) : node.status;
    }
    return this.goOn(node, this.call());
  };

  readonly halt = (node: TreeNode): void => {
    if (this.searched.way?.pace === 'real') this.own.behavior.halt?.(node);
  };

  readonly resumeAt: Behavior['resumeAt'] = (node, index) => this.own.behavior.resumeAt?.(node, index);

  readonly restore: Behavior['restore'] = (node, saved, given) => {
    if (this.searched.way?.pace === 'real') this.own.behavior.restore?.(node, saved, given);
    else if (mayRestart(node, saved as SavedAction)) this.searched.way = undefined;
  };

  run(): never {
    throw new TypeError('An open run calls no body.');
  }

  readonly onAbort = (): void => {
    const { bench, searched } = this;
    const { node } = searched;
    const run = searched.run as OpenRun;
    const { stopsIn } = run.way;
    const graceMs = node.nodeType.graceMs ?? node.runtime.settings.graceMs;
    const isDeaf = stopsIn !== undefined && stopsIn >= graceMs;
    const least = microsecondsOf(isDeaf ? graceMs : (stopsIn ?? 0));
    const most = stopsIn === undefined ? microsecondsOf(graceMs) - 1 : least;
    const stop: TracedCall['stops'][number] = { haltedIn: bench.trace?.now ?? 0 };
    run.traced?.stops.push(stop);
    const stopped = (): void => {
      stop.stoppedIn = bench.trace?.now;
      run.end();
    };
    bench.agenda.drop(DueId.call(node.uid));
    bench.agenda.set({
      id: DueId.stop(node.uid),
      kind: 'stop',
      least,
      most,
      happen: isDeaf ? bench.endOfGrace : stopped,
    });
  };

  begin(run: OpenRun): void {
    const { bench, searched } = this;
    const { way, traced } = run;
    searched.run = run;
    if (traced) traced.begunIn = bench.trace?.now;
    this.doubtOutputs(way);
    if (way.pace === 'hangs') return;
    const [least, most] = way.takes.map(microsecondsOf);
    const happen = (): void => run.end(this.end(way, traced));
    bench.agenda.set({ id: DueId.call(searched.node.uid), kind: 'call', least, most, happen });
  }

  private get outputs(): Outputs {
    this.lazyOutputs ??= new Outputs(this.bench, this.searched, this.possible);
    return this.lazyOutputs;
  }

  get keepsResult(): boolean {
    const pace = this.searched.way?.pace;
    return keepsResult(this.searched.profile, pace === 'real' ? pace : pace !== 'at-once');
  }

  private call(): CallWay {
    const { bench, searched } = this;
    const { profile, node } = searched;
    const ways = bench.calls.next(profile);
    bench.beforeCall(ways.length > 1 || (ways[0].pace === 'at-once' && ways[0].results.length > 1));
    const way = bench.pick(ways);
    bench.calls.takeTurn(way);
    bench.trace?.called(profile, way);
    searched.way = way;
    if (way.pace !== 'real' && this.own.attaches && profile.scripts.every((name) => name.includes('*'))) {
      const advice = `To take it for one action, name it under "leaves", as ${node.type}: {}.`;
      bench.gaps.add(node, `builds a tree while the mission runs, and that tree is not searched. ${advice}`);
    }
    return way;
  }

  private goOn(node: TreeNode, way: CallWay): Status {
    if (way.pace === 'real') return this.own.behavior.tick(node);
    const { profile } = this.searched;
    const { trace } = this.bench;
    if (way.pace === 'at-once')
      return admitAtOnce(node) ?? resultAtOnce(node, this.end(way, trace?.lastCallOf(profile)));
    if (!node.activity) {
      node.readInputs();
      const run = new OpenRun(this, way, trace?.lastCallOf(profile));
      node.activity = run;
      beginIfPolled(run, profile);
    }
    return node.waitForWake();
  }

  private end(way: CallWay, traced: TracedCall | undefined): Ending {
    const { bench } = this;
    const how = endingOf(way.said, way.call, bench.pick(way.results));
    this.doubtOutputs(way);
    const outputs = this.outputs.write(how.outputs, how.result === 'success');
    if (traced) Object.assign(traced, { endedIn: bench.trace?.now, result: how.result, outputs });
    return how;
  }

  private doubtOutputs({ said, call }: CallWay): void {
    this.outputs.doubt([said.outputs, said.outputsOnFailure, call.outputs]);
  }
}
