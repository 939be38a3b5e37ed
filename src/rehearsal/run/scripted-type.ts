import type { ActionContext } from '../../tree/context.js';
import { admit, failWithThrown, mayRestart, recordEnd } from '../../tree/define/action-outcome.js';
import { ActionError, UnknownOutcomeError } from '../../tree/failure.js';
import type { TreeNode } from '../../tree/node.js';
import type { Behavior, EngineNodeType } from '../../tree/node-type.js';
import type { Ports } from '../../tree/ports/port.js';
import { ActionRun, startOf } from '../../tree/runtime/action-run.js';
import type { SavedAction } from '../../tree/runtime/tick-run.js';
import { hasEnded, type Status } from '../../tree/status.js';
import { freshCopy } from './fresh-copy.js';
import type { Ending, PlannedCall } from './planned-call.js';
import type { Profile } from './profiles.js';
import type { TrackedNode } from './tracked-node.js';

/** Tells a leaf how each call goes, and hears what its first tick gave. */
export interface CallSource {
  planCall(tracked: TrackedNode): PlannedCall;
  began(tracked: TrackedNode, plan: PlannedCall, status: Status): void;
}

const SCRIPTED_CODE = 'scripted-failure';
const SCRIPTED_MESSAGE = 'The scenario has it fail.';
const LOST_MESSAGE = 'The scenario has its outcome get lost.';

/** A script may name several types of node. Each takes the outputs that it has. */
function writeOutputs({ outputs: values }: Ending, ports: Ports, outputs: Record<string, unknown>): void {
  for (const name in values) {
    if (Object.hasOwn(ports, name) && ports[name].direction !== 'input') outputs[name] = freshCopy(values[name]);
  }
}

/** Made once, since a stack trace costs as much as the rest of a call. */
const SCRIPTED_FAILURE = new ActionError(SCRIPTED_CODE, SCRIPTED_MESSAGE);

export function errorOf({ result, code, message }: Ending): ActionError {
  if (result === 'lost') return new UnknownOutcomeError(message ?? LOST_MESSAGE);
  if (code === undefined && message === undefined) return SCRIPTED_FAILURE;
  return new ActionError(code ?? SCRIPTED_CODE, message ?? SCRIPTED_MESSAGE);
}

/** The body of a stand-in that takes time. It is told of a halt directly, since an AbortSignal is slow to make. */
class TimedBody {
  private stop: (() => void) | undefined = undefined;
  readonly onAbort = (): void => this.stop?.();

  constructor(
    private readonly plan: PlannedCall,
    private readonly tracked: TrackedNode,
  ) {}

  run(_: unknown, context: ActionContext<Ports, unknown>): Promise<void> {
    const { plan, tracked } = this;
    const { clock } = context;
    return new Promise((resolve, reject) => {
      const end = (how: Ending): void => {
        this.stop = tracked.end = undefined;
        timer?.cancel();
        if (how.outputs) writeOutputs(how, tracked.profile.type.ports, context.outputs);
        if (how.result === 'success') resolve();
        else reject(errorOf(how));
      };
      let timer = plan.result === 'hang' ? undefined : clock.setTimer(plan.takesMs, () => end(plan));
      tracked.end = end;
      this.stop = () => {
        this.stop = undefined;
        timer?.cancel();
        if (plan.stopsInMs > 0) timer = clock.setTimer(plan.stopsInMs, resolve);
        else resolve();
      };
    });
  }
}

/** Undefined if a stand-in may answer within this tick, and otherwise what the tick returns. */
export function admitAtOnce(node: TreeNode): Status | undefined {
  if (node.kind !== 'condition') return admit(node);
  node.readInputs();
  return undefined;
}

/** What the tick of a stand-in returns that has answered within it. */
export function resultAtOnce(node: TreeNode, how: Ending): Status {
  const { result, code, message } = how;
  if (result === 'success') return recordEnd(node, 'SUCCESS');
  if (result === 'lost') return recordEnd(node, failWithThrown(node, errorOf(how)));
  const isPlainNo = node.kind === 'condition' && code === undefined && message === undefined;
  return recordEnd(node, isPlainNo ? 'FAILURE' : node.fail(code ?? SCRIPTED_CODE, message ?? SCRIPTED_MESSAGE));
}

const isPolled = ({ hasCode, type }: Profile): boolean => hasCode && type.timing === 'polled';

/** A polled action begins within its tick, before a reactive control halts the other branch. So does its stand-in. */
export function beginIfPolled(run: ActionRun, profile: Profile): void {
  const { runtime } = run.node;
  if (!isPolled(profile) || runtime.holdsBack(run.node, false)) return;
  if (runtime.settings.claims.request(run) !== 'granted') return;
  runtime.launcher.remove(run);
  run.begin();
}

/** Whether a node repeats its result until its parent makes it IDLE. What took time does. */
export function keepsResult(profile: Profile, tookTime: boolean | 'real'): boolean {
  const { kind, timing } = profile.type;
  return tookTime === 'real' ? kind === 'action' && timing !== 'instant' : tookTime || isPolled(profile);
}

const takesTime = ({ result, takesMs }: PlannedCall): boolean => result === 'hang' || takesMs > 0;

/** The behavior of one node that at each start either runs its own code or does as planned. */
class ScriptedBehavior implements Behavior {
  readonly state: Behavior['state'];

  constructor(
    private readonly tracked: TrackedNode,
    private readonly own: EngineNodeType,
    private readonly source: CallSource,
  ) {
    this.state = own.behavior.state;
  }

  get cleansUp(): boolean | undefined {
    return this.own.behavior.cleansUp;
  }

  readonly tick = (node: TreeNode): Status => {
    const { tracked, source } = this;
    const { plan: last, profile } = tracked;
    if (last && node.status === 'RUNNING') return this.goOn(node, last);
    if (last && hasEnded(node.status) && keepsResult(profile, last.result === 'real' ? 'real' : takesTime(last))) {
      return last.result === 'real' ? this.own.behavior.tick(node) : node.status;
    }
    const plan = source.planCall(tracked);
    tracked.plan = plan;
    tracked.hangs = plan.result === 'hang';
    if (tracked.hangs) tracked.timesHung++;
    const status = this.goOn(node, plan);
    source.began(tracked, plan, status);
    return status;
  };

  readonly halt = (node: TreeNode): void => {
    if (this.isReal) this.own.behavior.halt?.(node);
  };

  readonly resumeAt: Behavior['resumeAt'] = (node, index) => this.own.behavior.resumeAt?.(node, index);

  readonly whilePaused = (node: TreeNode): void => {
    if (this.isReal) this.own.behavior.whilePaused?.(node);
  };

  readonly restore: Behavior['restore'] = (node, saved, given) => {
    if (this.isReal) this.own.behavior.restore?.(node, saved, given);
    else if (mayRestart(node, saved as SavedAction)) this.tracked.plan = undefined;
  };

  private get isReal(): boolean {
    return this.tracked.plan?.result === 'real';
  }

  private goOn(node: TreeNode, plan: PlannedCall): Status {
    if (plan.result === 'real') return this.own.behavior.tick(node);
    if (!takesTime(plan)) {
      const waiting = admitAtOnce(node);
      if (waiting) return waiting;
      writeOutputs(plan, this.own.ports, node.outputs);
      return resultAtOnce(node, plan);
    }
    if (!node.activity) {
      const run = new ActionRun(node, new TimedBody(plan, this.tracked), startOf(node), undefined);
      node.activity = run;
      beginIfPolled(run, this.tracked.profile);
    }
    return node.waitForWake();
  }
}

/** The type to run in the place of a node whose calls a rehearsal decides. */
export function scriptedType(tracked: TrackedNode, source: CallSource): EngineNodeType {
  const own = tracked.node.blueprint.type;
  return { ...own, behavior: new ScriptedBehavior(tracked, own, source) };
}
