import type { Executor } from '../../mission/executor.js';
import { InputError, messageOf } from '../../text/diagnostic.js';
import type { ControlContext } from '../../tree/context.js';
import { nodeAt } from '../../tree/node-at.js';
import type { Port } from '../../tree/ports/port.js';
import type { Status } from '../../tree/status.js';
import { oneNodeTree } from '../one-node-tree.js';
import { attachmentFor } from './dispatch.js';
import type { PlanLoopOptions, PlanLoopState } from './options.js';
import { checkSteps, parseLines, type WorkerStep, type WorkerStepReport } from './plan.js';

export interface LoopState {
  phase: 'plan' | 'dispatch' | 'evaluate';
  /** The steps of this plan that have not ended. Each has its tree among the node's children. */
  steps: WorkerStep[];
  history: WorkerStepReport[];
  feedback?: string;
  replans: number;
  /** When the planner or the evaluator must have answered. */
  deadline: number;
}

export type LoopPorts = {
  readonly goal: Port<string, 'input', false>;
  readonly max_steps: Port<number, 'input', false>;
  readonly max_replans: Port<number, 'input', false>;
  readonly timeout_msec: Port<number, 'input', false>;
  readonly history: Port<unknown, 'output', false>;
};

export const firstState = (): LoopState => ({
  phase: 'plan',
  steps: [],
  history: [],
  feedback: undefined,
  replans: 0,
  deadline: 0,
});

/** One tick of a plan loop. Each phase gives a status, or undefined when the next phase is to follow. */
export class Round {
  constructor(
    private readonly node: ControlContext<LoopPorts, LoopState>,
    private readonly options: PlanLoopOptions,
    private readonly executor: Executor,
  ) {}

  tick(): Status {
    for (;;) {
      const status = this[this.node.state.phase]();
      if (status) return status;
    }
  }

  detachAll(): void {
    for (const child of this.node.children) this.node.detach(child);
  }

  private plan(): Status | undefined {
    const { node, options } = this;
    const { status, reply, problem } = this.consult('plan');
    if (status === 'RUNNING') return status;
    if (status === 'FAILURE') return this.replan(`The planner failed: ${problem}`);
    let steps: WorkerStep[];
    try {
      const given = typeof reply === 'string' ? (options.parse ?? parseLines)(reply) : reply;
      steps = checkSteps(given, options.workers, this.told.stepsLeft);
      if (steps.length === 0 && !options.evaluate) throw new Error('It has no steps.');
      // Every step's tree is built now, so that a mistake in the last shows before the first has run.
      for (const step of steps) node.attach(attachmentFor(step, node.node, this.executor));
    } catch (error) {
      this.detachAll();
      const why = error instanceof InputError ? error.diagnostics[0].message : messageOf(error);
      return this.replan(`The plan was refused. ${why}`);
    }
    Object.assign(node.state, { phase: 'dispatch', steps, feedback: undefined });
    return undefined;
  }

  private dispatch(): Status | undefined {
    const { node } = this;
    const { state } = node;
    while (state.steps.length > 0) {
      const [child] = node.children;
      const status = child.tick();
      if (status === 'RUNNING') return status;
      const step = state.steps.shift() as WorkerStep;
      const reason = status === 'FAILURE' ? child.failure?.message : undefined;
      const result = child.blackboard.get('result');
      state.history.push({ ...step, status: status === 'FAILURE' ? status : 'SUCCESS', result, reason });
      node.outputs.history = [...state.history];
      node.detach(child);
      if (status !== 'FAILURE') continue;
      this.detachAll();
      Object.assign(state, { steps: [], feedback: `The step "${step.worker}: ${step.instruction}" failed: ${reason}` });
    }
    if (!this.options.evaluate) return state.feedback ? this.replan(state.feedback) : 'SUCCESS';
    state.phase = 'evaluate';
    return undefined;
  }

  private evaluate(): Status | undefined {
    const { status, reply, problem } = this.consult('evaluate');
    if (status === 'RUNNING') return status;
    const { verdict, reason } = (reply instanceof Object ? reply : { verdict: reply }) as Record<string, unknown>;
    if (verdict === 'done') return 'SUCCESS';
    if (verdict === 'replan')
      return this.replan(String(reason ?? this.node.state.feedback ?? 'The goal is not met yet.'));
    return this.node.fail('bad-evaluation', `The evaluator failed: ${problem ?? 'It must say "done" or "replan".'}`);
  }

  private replan(feedback: string): Status | undefined {
    const { state, inputs, fail } = this.node;
    if (this.told.stepsLeft <= 0) return fail('step-limit', `All ${inputs.max_steps} steps are used. ${feedback}`);
    if (state.replans >= inputs.max_replans)
      return fail('replan-limit', `All ${inputs.max_replans} replans are used. ${feedback}`);
    Object.assign(state, { phase: 'plan', feedback, replans: state.replans + 1 });
    return undefined;
  }

  private get told(): PlanLoopState {
    const { state, inputs } = this.node;
    const { history, feedback, replans } = state;
    const stepsLeft = inputs.max_steps - history.length;
    return {
      goal: inputs.goal,
      workers: [...this.options.workers],
      history: [...history],
      feedback,
      replans,
      stepsLeft,
    };
  }

  /** The user's function runs as an attached action, so that a cancel, a pause and a restart reach it. */
  private consult(name: 'plan' | 'evaluate'): { status: Status; reply?: unknown; problem?: string } {
    const { node } = this;
    const { state, inputs } = node;
    if (node.children.length === 0) {
      const root = { ...nodeAt(node.node.position, `${node.node.type}.Consult`), name };
      node.attach({ definition: oneNodeTree(root), blackboard: { state: this.told } });
      state.deadline = node.now + (inputs.timeout_msec || Infinity);
    }
    const [child] = node.children;
    const status = child.tick();
    if (status === 'RUNNING' && node.now < state.deadline) return { status: node.wakeAt(state.deadline) };
    const problem =
      status === 'RUNNING' ? `It did not answer within ${inputs.timeout_msec} ms.` : child.failure?.message;
    const reply = child.blackboard.get('reply');
    node.detach(child);
    return problem === undefined ? { status, reply } : { status: 'FAILURE', problem };
  }
}
