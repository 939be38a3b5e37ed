import type { ActionContext } from '../../tree/context.js';
import { beginInTick, failWithThrown, recordEnd } from '../../tree/define/action-outcome.js';
import { ActionError, UnknownOutcomeError } from '../../tree/failure.js';
import type { TreeNode } from '../../tree/node.js';
import type { Behavior, EngineNodeType } from '../../tree/node-type.js';
import type { Ports } from '../../tree/ports/port.js';
import { ActionRun } from '../../tree/runtime/action-run.js';
import type { Status } from '../../tree/status.js';
import type { Actor } from './actor.js';
import type { Turn } from './director.js';
import { freshCopy } from './fresh-copy.js';

/** Tells a leaf how each call goes, and hears what its first tick gave. */
export interface Prompter {
  turnFor(actor: Actor): Turn;
  began(actor: Actor, turn: Turn, status: Status): void;
}

const SCRIPTED_CODE = 'scripted-failure';
const SCRIPTED_MESSAGE = 'The scenario has it fail.';
const LOST_MESSAGE = 'The scenario has its outcome get lost.';

/** A script may name several types of node. Each takes the outputs that it has. */
function writeOutputs({ outputs: values }: Turn, ports: Ports, outputs: Record<string, unknown>): void {
  for (const name in values) {
    if (Object.hasOwn(ports, name) && ports[name].direction !== 'input') outputs[name] = freshCopy(values[name]);
  }
}

/** Made once, since a stack trace costs as much as the rest of a call. */
const SCRIPTED_FAILURE = new ActionError(SCRIPTED_CODE, SCRIPTED_MESSAGE);

function errorOf({ result, code, message }: Turn): ActionError {
  if (result === 'lost') return new UnknownOutcomeError(message ?? LOST_MESSAGE);
  if (code === undefined && message === undefined) return SCRIPTED_FAILURE;
  return new ActionError(code ?? SCRIPTED_CODE, message ?? SCRIPTED_MESSAGE);
}

/** The body of a stand-in that takes time. It is told of a halt directly, since an AbortSignal is slow to make. */
class TimedBody {
  stop: (() => void) | undefined = undefined;

  constructor(
    private readonly turn: Turn,
    private readonly ports: Ports,
  ) {}

  run(_: unknown, context: ActionContext<Ports, unknown>): Promise<void> {
    const { turn, ports } = this;
    const { clock } = context;
    return new Promise((resolve, reject) => {
      const end = (): void => {
        this.stop = undefined;
        if (turn.outputs) writeOutputs(turn, ports, context.outputs);
        if (turn.result === 'success') resolve();
        else reject(errorOf(turn));
      };
      const timer = turn.result === 'hang' ? undefined : clock.setTimer(turn.takesMs, end);
      this.stop = () => {
        this.stop = undefined;
        timer?.cancel();
        if (turn.stopsInMs > 0) clock.setTimer(turn.stopsInMs, resolve);
        else resolve();
      };
    });
  }
}

function answerAtOnce(node: TreeNode, turn: Turn): Status {
  const { result, code, message } = turn;
  if (node.kind === 'condition') node.readInputs();
  else if (!beginInTick(node)) return node.waitForWake();
  if (turn.outputs) writeOutputs(turn, node.blueprint.type.ports, node.outputs);
  if (result === 'success') return recordEnd(node, 'SUCCESS');
  if (result === 'lost') return recordEnd(node, failWithThrown(node, errorOf(turn)));
  const isPlainNo = node.kind === 'condition' && code === undefined && message === undefined;
  return recordEnd(node, isPlainNo ? 'FAILURE' : node.fail(code ?? SCRIPTED_CODE, message ?? SCRIPTED_MESSAGE));
}

const takesTime = ({ result, takesMs }: Turn): boolean => result === 'hang' || takesMs > 0;

/** The behavior of one node that at each start either runs its own code or acts out a turn. */
class DirectedBehavior implements Behavior {
  readonly state: Behavior['state'];
  private turn: Turn | undefined = undefined;
  private body: TimedBody | undefined = undefined;

  constructor(
    private readonly actor: Actor,
    private readonly own: EngineNodeType,
    private readonly prompter: Prompter,
  ) {
    this.state = own.behavior.state;
  }

  get cleansUp(): boolean | undefined {
    return this.own.behavior.cleansUp;
  }

  readonly tick = (node: TreeNode): Status => {
    const { turn: last, actor, prompter } = this;
    if (last && node.status === 'RUNNING') return this.goOn(node, last);
    // What took time keeps its result until its parent makes it IDLE.
    if (last && node.status !== 'IDLE' && this.lasted(last)) return this.goOn(node, last);
    const turn = prompter.turnFor(actor);
    this.turn = turn;
    actor.hangs = turn.result === 'hang';
    if (actor.hangs) actor.timesHung++;
    const status = this.goOn(node, turn);
    prompter.began(actor, turn, status);
    return status;
  };

  readonly halt = (node: TreeNode): void => {
    if (this.turn?.result === 'real') this.own.behavior.halt?.(node);
    else this.stop(node, 'halt');
  };

  readonly pause = (node: TreeNode): void => {
    if (this.turn?.result === 'real') this.own.behavior.pause?.(node);
    else if (this.own.repeatable) this.stop(node, 'pause');
  };

  readonly resumeAt: Behavior['resumeAt'] = (node, index) => this.own.behavior.resumeAt?.(node, index);

  readonly whilePaused = (node: TreeNode): void => {
    if (this.turn?.result === 'real') this.own.behavior.whilePaused?.(node);
  };

  private stop({ activity }: TreeNode, why: 'halt' | 'pause'): void {
    if (activity instanceof ActionRun) activity[why]();
    this.body?.stop?.();
  }

  private lasted(turn: Turn): boolean {
    return turn.result === 'real' ? this.own.kind === 'action' && this.own.timing !== 'instant' : takesTime(turn);
  }

  private goOn(node: TreeNode, turn: Turn): Status {
    if (turn.result === 'real') return this.own.behavior.tick(node);
    if (!takesTime(turn)) return answerAtOnce(node, turn);
    if (node.status === 'SUCCESS' || node.status === 'FAILURE') return node.status;
    if (!node.activity) {
      node.readInputs();
      this.body = new TimedBody(turn, this.own.ports);
      node.activity = new ActionRun(node, this.body, { ...node.inputs }, undefined);
    }
    return node.waitForWake();
  }
}

/** The type to run in the place of a node whose calls a rehearsal decides. */
export function directedType(actor: Actor, prompter: Prompter): EngineNodeType {
  const own = actor.node.blueprint.type;
  return { ...own, behavior: new DirectedBehavior(actor, own, prompter) };
}
