import type { ActionContext } from '../../tree/context.js';
import { admit, failWithThrown, recordEnd } from '../../tree/define/action-outcome.js';
import { ActionError, UnknownOutcomeError } from '../../tree/failure.js';
import type { TreeNode } from '../../tree/node.js';
import type { Behavior, EngineNodeType } from '../../tree/node-type.js';
import type { Ports } from '../../tree/ports/port.js';
import { ActionRun, startOf } from '../../tree/runtime/action-run.js';
import type { Status } from '../../tree/status.js';
import type { PlannedCall } from './call-planner.js';
import { freshCopy } from './fresh-copy.js';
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
function writeOutputs({ outputs: values }: PlannedCall, ports: Ports, outputs: Record<string, unknown>): void {
  for (const name in values) {
    if (Object.hasOwn(ports, name) && ports[name].direction !== 'input') outputs[name] = freshCopy(values[name]);
  }
}

/** Made once, since a stack trace costs as much as the rest of a call. */
const SCRIPTED_FAILURE = new ActionError(SCRIPTED_CODE, SCRIPTED_MESSAGE);

function errorOf({ result, code, message }: PlannedCall): ActionError {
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
    private readonly ports: Ports,
  ) {}

  run(_: unknown, context: ActionContext<Ports, unknown>): Promise<void> {
    const { plan, ports } = this;
    const { clock } = context;
    return new Promise((resolve, reject) => {
      const end = (): void => {
        this.stop = undefined;
        if (plan.outputs) writeOutputs(plan, ports, context.outputs);
        if (plan.result === 'success') resolve();
        else reject(errorOf(plan));
      };
      const timer = plan.result === 'hang' ? undefined : clock.setTimer(plan.takesMs, end);
      this.stop = () => {
        this.stop = undefined;
        timer?.cancel();
        if (plan.stopsInMs > 0) clock.setTimer(plan.stopsInMs, resolve);
        else resolve();
      };
    });
  }
}

function answerAtOnce(node: TreeNode, plan: PlannedCall): Status {
  const { result, code, message } = plan;
  if (node.kind === 'condition') node.readInputs();
  const waiting = node.kind === 'condition' ? undefined : admit(node);
  if (waiting) return waiting;
  if (plan.outputs) writeOutputs(plan, node.blueprint.type.ports, node.outputs);
  if (result === 'success') return recordEnd(node, 'SUCCESS');
  if (result === 'lost') return recordEnd(node, failWithThrown(node, errorOf(plan)));
  const isPlainNo = node.kind === 'condition' && code === undefined && message === undefined;
  return recordEnd(node, isPlainNo ? 'FAILURE' : node.fail(code ?? SCRIPTED_CODE, message ?? SCRIPTED_MESSAGE));
}

const takesTime = ({ result, takesMs }: PlannedCall): boolean => result === 'hang' || takesMs > 0;

/** The behavior of one node that at each start either runs its own code or does as planned. */
class ScriptedBehavior implements Behavior {
  readonly state: Behavior['state'];
  private plan: PlannedCall | undefined = undefined;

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
    const { plan: last, tracked, source } = this;
    if (last && node.status === 'RUNNING') return this.goOn(node, last);
    // What took time keeps its result until its parent makes it IDLE.
    if (last && node.status !== 'IDLE' && this.lasted(last)) return this.goOn(node, last);
    const plan = source.planCall(tracked);
    this.plan = plan;
    tracked.hangs = plan.result === 'hang';
    if (tracked.hangs) tracked.timesHung++;
    const status = this.goOn(node, plan);
    source.began(tracked, plan, status);
    return status;
  };

  readonly halt = (node: TreeNode): void => {
    if (this.plan?.result === 'real') this.own.behavior.halt?.(node);
  };

  readonly resumeAt: Behavior['resumeAt'] = (node, index) => this.own.behavior.resumeAt?.(node, index);

  readonly whilePaused = (node: TreeNode): void => {
    if (this.plan?.result === 'real') this.own.behavior.whilePaused?.(node);
  };

  private lasted(plan: PlannedCall): boolean {
    return plan.result === 'real' ? this.own.kind === 'action' && this.own.timing !== 'instant' : takesTime(plan);
  }

  private goOn(node: TreeNode, plan: PlannedCall): Status {
    if (plan.result === 'real') return this.own.behavior.tick(node);
    if (!takesTime(plan)) return answerAtOnce(node, plan);
    if (node.status === 'SUCCESS' || node.status === 'FAILURE') return node.status;
    node.activity ??= new ActionRun(node, new TimedBody(plan, this.own.ports), startOf(node), undefined);
    return node.waitForWake();
  }
}

/** The type to run in the place of a node whose calls a rehearsal decides. */
export function scriptedType(tracked: TrackedNode, source: CallSource): EngineNodeType {
  const own = tracked.node.blueprint.type;
  return { ...own, behavior: new ScriptedBehavior(tracked, own, source) };
}
