import { formatDuration } from '../../../text/duration.js';
import type { ControlContext } from '../../../tree/context.js';
import type { TreeDefinition } from '../../../tree/definition.js';
import type { Failure } from '../../../tree/failure.js';
import type { Ports } from '../../../tree/ports/port.js';
import type { Status } from '../../../tree/status.js';
import { NONE, TICKS_PER_SECOND, type WorkflowObjective } from '../problem.js';
import { parseWorkflow } from '../read-workflow.js';
import { Dispatcher, type Start } from './dispatcher.js';
import type { Progress, WorkflowReport } from './progress.js';
import { replan } from './search-within-mission.js';
import { StepTrees } from './step-tree.js';

const TICKS_PER_MS = TICKS_PER_SECOND / 1000;
/** The date may run ahead of the mission's time by this much before it counts as a pause. */
const LEAST_GAP_MS = 500;

/** What a run keeps in its node's state. It holds the files' content, so that editing them changes nothing. */
export interface SavedRun {
  readonly file: string;
  readonly text: string;
  readonly batches: number;
  readonly trees?: TreeDefinition;
  readonly objective: WorkflowObjective;
  readonly failOnBrokenWait: boolean;
  /** The mission's time at which the first step could begin. */
  readonly began: number;
  /** The date less the mission's time. */
  dateOffset: number;
  readonly progress: Progress;
  /** One for each of the node's children. */
  readonly active: { readonly step: number; readonly copied: Record<string, unknown> }[];
  /** The first failure that the run has gone on after. */
  failure?: Omit<Failure, 'error' | 'details'>;
}

type Node = Omit<ControlContext<Ports, unknown>, 'inputs' | 'outputs'>;

/** Carries out a planned workflow below a node. All of it can be made again from what is saved. */
export class WorkflowRun {
  private readonly dispatcher: Dispatcher;
  private readonly stepTrees: StepTrees;
  private replanning?: AbortController;
  /** When the dispatcher must be asked again, if nothing happens before. */
  private nextAt = 0;

  constructor(
    private readonly node: Node,
    private readonly saved: SavedRun,
  ) {
    const workflow = { ...parseWorkflow(saved.text, { file: saved.file }), batches: saved.batches };
    this.dispatcher = new Dispatcher(workflow, saved.objective, saved.progress);
    this.stepTrees = new StepTrees(workflow, saved.trees, this.dispatcher.problem, node.blackboard);
  }

  tick(): Status {
    const { node, dispatcher, saved } = this;
    const now = this.time();
    const isDue = now >= this.nextAt;
    dispatcher.problem.now = now;
    const count = saved.active.length;
    if (!this.noteGap() || !this.tickChildren(0)) return 'FAILURE';
    if (!isDue && saved.active.length === count) return this.wait();
    if (this.replanning) return node.waitForWake();

    for (const step of dispatcher.advance(now)) node.log('debug', `${this.nameOf(step)} overruns.`);
    for (const step of dispatcher.undecided()) this.decide(step);
    if (dispatcher.isFinished) return saved.failure ? node.failWith(saved.failure) : 'SUCCESS';
    if (saved.progress.outdated && saved.progress.begun.length < dispatcher.problem.steps.length) return this.replan();

    const { starts, nextAt } = dispatcher.due();
    const first = saved.active.length;
    for (const start of starts) if (!this.begin(start)) return 'FAILURE';
    if (!this.tickChildren(first)) return 'FAILURE';
    const someEnded = saved.active.length - first < starts.length;
    this.nextAt = someEnded
      ? now
      : dispatcher.running().reduce((at, { overdueAt = at }) => Math.min(at, overdueAt), nextAt);
    return this.wait();
  }

  /** Halts what still runs, and says what has happened. */
  close(): WorkflowReport {
    this.replanning?.abort();
    for (const child of this.node.children) this.node.detach(child);
    this.dispatcher.problem.now = this.time();
    return this.dispatcher.report();
  }

  private time(): number {
    return Math.round((this.node.now - this.saved.began) * TICKS_PER_MS);
  }

  private wait(): 'RUNNING' {
    const { node, nextAt } = this;
    if (this.replanning || nextAt === Infinity) return node.waitForWake();
    return nextAt <= this.time() ? node.wakeSoon() : node.wakeAt(this.saved.began + nextAt / TICKS_PER_MS);
  }

  private nameOf(step: number): string {
    return `"${this.dispatcher.problem.steps[step].name}"`;
  }

  /** False if the run must stop. */
  private tickChildren(first: number): boolean {
    const { node, saved } = this;
    for (let index = first; index < saved.active.length; ) {
      const child = node.children[index];
      const status = child.tick();
      if (status === 'RUNNING') {
        index++;
        continue;
      }
      const [{ step, copied }] = saved.active.splice(index, 1);
      const { failure } = child;
      this.stepTrees.copyBack(step, copied, child.blackboard);
      if (status !== 'FAILURE') this.dispatcher.end(step);
      const goesOn = status !== 'FAILURE' || this.survive(step, failure);
      node.detach(child);
      if (!goesOn) return false;
    }
    return true;
  }

  private survive(step: number, cause: Failure | undefined): boolean {
    const { node, dispatcher } = this;
    this.replanning?.abort();
    this.replanning = undefined;
    const {
      code = 'failed',
      message = 'It failed.',
      node: path = node.node.path,
      position = node.node.position,
    } = cause ?? {};
    const failure = { code, message: `${this.nameOf(step)} failed: ${message}`, node: path, position };
    // After a move that failed, nobody knows where its item is.
    const sequel = dispatcher.problem.steps[step].item === NONE ? dispatcher.fail(step) : 'stop';
    if (sequel === 'stop') node.failWith({ ...cause, ...failure });
    else
      node.log(
        'warning',
        `${failure.message} ${sequel === 'retry' ? 'It is tried again.' : 'What needs it is skipped.'}`,
      );
    if (sequel === 'skip') this.saved.failure ??= failure;
    return sequel !== 'stop';
  }

  private decide(step: number): void {
    const child = this.node.attach(this.stepTrees.conditionOf(step));
    const wanted = child.tick() === 'SUCCESS';
    this.node.detach(child);
    this.dispatcher.decide(step, wanted);
  }

  private begin(start: Start): boolean {
    const { dispatcher } = this;
    const { step } = start;
    if (!this.keepsWaits(step)) return false;
    dispatcher.begin(start);
    const work = this.stepTrees.workOf(start);
    if (work) {
      this.saved.active.push({ step, copied: work.copied });
      this.node.attach(work.attachment);
      const { steps, resources, pins } = dispatcher.problem;
      const resource = resources[start.worker]?.name;
      this.node.progress({ step: steps[step].name, resource, begun: pins.length, steps: steps.length });
    } else dispatcher.end(step);
    return true;
  }

  private keepsWaits(step: number): boolean {
    for (const broken of this.dispatcher.newBrokenWaits(step)) {
      const [waited, most] = [broken.waited, broken.maxWait].map(formatDuration);
      const message = `"${broken.task}" starts ${waited} after "${broken.after}", and its max_wait is ${most}.`;
      if (this.saved.failOnBrokenWait) {
        this.node.fail('wait-broken', message, { ...broken });
        return false;
      }
      this.node.log('warning', message);
    }
    return true;
  }

  /** A sample does not wait while the mission is paused or the power is off, so that time counts against its waits. */
  private noteGap(): boolean {
    const { node, saved } = this;
    const offset = node.clock.date() - node.now;
    const gap = offset - saved.dateOffset;
    saved.dateOffset = offset;
    if (gap < LEAST_GAP_MS) return true;
    saved.progress.gaps.push([this.time(), Math.round(gap * TICKS_PER_MS)]);
    return saved.active.every(({ step }) => this.keepsWaits(step));
  }

  /** Nothing begins meanwhile, so that the new order still fits when it comes. */
  private replan(): 'RUNNING' {
    const { node, dispatcher } = this;
    const { progress } = this.saved;
    const controller = new AbortController();
    this.replanning = controller;
    this.nextAt = 0;
    const search = replan(dispatcher.problem, progress, controller.signal).catch((error) => {
      if (!controller.signal.aborted) node.log('warning', `Replanning failed, so the old order stands: ${error}`);
    });
    void node.clock.hold(
      search.then((found) => {
        if (controller.signal.aborted) return;
        if (found) dispatcher.adopt(found.arrangement);
        progress.outdated = false;
        progress.replans++;
        this.replanning = undefined;
        node.wake();
      }),
    );
    return node.waitForWake();
  }
}
