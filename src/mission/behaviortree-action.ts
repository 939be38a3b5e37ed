import { messageOf } from '../text/diagnostic.js';
import { showValue } from '../text/show-value.js';
import type { NodeInfo, TickContext } from '../tree/context.js';
import { polledAction } from '../tree/define/polled-action.js';
import type { ActionTraits } from '../tree/define/sync-action.js';
import { ActionError } from '../tree/failure.js';
import type { NodeType } from '../tree/node-type.js';
import type { Status } from '../tree/status.js';
import { asObject } from './behaviortree-blackboard.js';

interface Stepper {
  readonly lastResult: unknown;
  step(options: { introspector: object }): void;
}

interface Importer {
  parse(json: object): object;
}

/** What is used of the npm package `behaviortree`. */
interface BehaviorTreeLibrary {
  readonly BehaviorTree: new (options: { tree: unknown; blackboard: object }) => Stepper;
  readonly BehaviorTreeImporter: new () => Importer;
}

/** The definition of a leaf that runs something written for the npm package `behaviortree`. */
export interface BehaviorTreeActionSpec extends ActionTraits {
  readonly description?: string;
  /** The package itself, as `require` or `import * as behaviortree` gives it. It holds the registered tasks. */
  readonly behaviortree: BehaviorTreeLibrary | { readonly default: BehaviorTreeLibrary };
  /**
   * A task, a decorator or a branch; a registered name; a JSON tree; or a function that makes one of these. From JSON
   * and from a function each node gets a tree of its own.
   */
  readonly tree: object | string | (() => object | string);
  /** Reads JSON trees, if they have types of your own. */
  readonly importer?: Importer;
}

interface LibraryNode {
  readonly name?: string;
  readonly blueprint?: { end?(blackboard: object): void };
}

/** The package's LoopDecorator goes round within one step, and would never let go of a child that does not fail. */
const MAX_RUNS_IN_A_STEP = 100_000;

/** A branch tells that it is running by the list of the indexes that lead to the running task. */
const isRunning = (result: unknown): boolean => typeof result === 'symbol' || Array.isArray(result);

/** One tree of the package on one blackboard. It follows each step as the package's introspector. */
class Run {
  private readonly stepper: Stepper;
  /** Innermost first. */
  private readonly running = new Set<LibraryNode>();
  private failed: LibraryNode | undefined;
  private runs = 0;

  constructor(
    behaviortree: BehaviorTreeLibrary,
    tree: unknown,
    private readonly blackboard: object,
  ) {
    this.stepper = new behaviortree.BehaviorTree({ tree, blackboard });
  }

  step(context: TickContext): Status {
    this.runs = 0;
    this.failed = undefined;
    this.stepper.step({ introspector: this });
    const result = this.stepper.lastResult;
    if (isRunning(result)) return 'RUNNING';
    // Some decorators end although their child is still running.
    this.halt();
    if (result === true) return 'SUCCESS';
    if (result !== false) throw new TypeError(`It returned ${showValue(result)}. Return SUCCESS, FAILURE or RUNNING.`);
    const name = (this.failed as LibraryNode | undefined)?.name;
    return name ? context.fail('failed', `Its task "${name}" returned FAILURE.`) : 'FAILURE';
  }

  /** The package knows no halt. The `end` of what is running is the nearest thing to one. */
  halt(): void {
    const running = [...this.running];
    this.running.clear();
    for (const node of running) node.blueprint?.end?.(this.blackboard);
  }

  start(): void {}

  end(): void {}

  push(task: LibraryNode, result: unknown): void {
    if (result instanceof Promise) {
      result.catch(() => {});
      throw new TypeError('A task returned a promise. Return RUNNING until it has settled, or use action().');
    }
    if (result === false) this.failed = task;
    this.wrapLast(0, task, result);
  }

  wrapLast(_children: number, node: LibraryNode, result: unknown): void {
    if (isRunning(result)) this.running.add(node);
    else this.running.delete(node);
    if (++this.runs <= MAX_RUNS_IN_A_STEP) return;
    const advice = 'Give its LoopDecorator a count, or repeat this leaf with <Repeat>.';
    throw new ActionError('endless-loop', `It ran ${MAX_RUNS_IN_A_STEP} nodes in one step. ${advice}`);
  }
}

/** Node puts all that a CommonJS package exports under `default`. Bundlers do not. */
function libraryOf(type: string, given: BehaviorTreeActionSpec['behaviortree']): BehaviorTreeLibrary {
  const candidates = [given, (given as { default?: unknown })?.default] as (BehaviorTreeLibrary | undefined)[];
  const behaviortree = candidates.find((candidate) => typeof candidate?.BehaviorTree === 'function');
  if (behaviortree) return behaviortree;
  throw new TypeError(`${type} needs "behaviortree": the package, as in import * as behaviortree from 'behaviortree'.`);
}

/**
 * Defines a leaf from a task, a decorator, a branch or a JSON tree of the npm package `behaviortree`. It takes one step
 * at each beat, and its blackboard is the mission's. A halt calls the `end` of what is running, and the next start
 * begins from the top.
 */
export function behaviorTreeAction(type: string, spec: BehaviorTreeActionSpec): NodeType {
  const { tree, description, repeatable, pure } = spec;
  const behaviortree = libraryOf(type, spec.behaviortree);

  function build(source: unknown): unknown {
    if (typeof source === 'string' || typeof (source as { run?: unknown })?.run === 'function') return source;
    if (typeof (source as { type?: unknown })?.type !== 'string') {
      throw new TypeError(`The tree of ${type} is ${showValue(source)}. Give a task, a name or JSON with a "type".`);
    }
    try {
      return (spec.importer ?? new behaviortree.BehaviorTreeImporter()).parse(source as object);
    } catch (error) {
      throw new TypeError(`The JSON tree of ${type} cannot be read: ${messageOf(error)}`, { cause: error });
    }
  }

  // A mistake shows now, and not when the robot is under way.
  if (typeof tree !== 'function') build(tree);
  const trees = new WeakMap<NodeInfo, unknown>();
  const runs = new WeakMap<NodeInfo, Run>();

  return polledAction(type, {
    description,
    repeatable,
    pure,
    start(_, context) {
      const { node, blackboard } = context;
      if (!trees.has(node)) trees.set(node, build(typeof tree === 'function' ? tree() : tree));
      const run = new Run(behaviortree, trees.get(node), asObject(blackboard));
      runs.set(node, run);
      return run.step(context);
    },
    poll: (_, context) => (runs.get(context.node) as Run).step(context),
    halt: ({ node }) => runs.get(node)?.halt(),
  });
}
