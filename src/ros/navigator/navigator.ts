import { planarDistance } from '../../geometry/planar.js';
import type { Pose } from '../../geometry/pose.js';
import { parsePose } from '../../geometry/read-pose.js';
import type { Executor } from '../../mission/executor.js';
import type { Mission } from '../../mission/mission.js';
import type { TaskResult } from '../../mission/task.js';
import type { MobileBase, Nav2Fields } from '../../navigation/mobile-base.js';
import { messageOf } from '../../text/diagnostic.js';
import type { TreeDefinition } from '../../tree/definition.js';
import { uuid } from '../../tree/uuid.js';
import type { GoalOutcome } from '../driver.js';
import type { ActionHandler, GoalContext } from '../link/action-server.js';
import { waitUntil } from '../link/wait-until.js';
import type { RosMessage } from '../messages/layout.js';
import { plainText } from '../missions/wire.js';
import { Nav2Converter } from '../navigation/fields.js';
import type { RosNode } from '../ros-node.js';
import { Drive, robotNameOf } from './drive.js';
import type { GoalKind, NavigatorKeys } from './goal-kinds.js';
import { feedbackOf, resultOf } from './reports.js';
import { treeLog } from './tree-log.js';

const FEEDBACK_MS = 100;

/** After a server's restart, a goal waits this long for the evidence that the robot stands. */
const UNBLOCK_WAIT_MS = 3000;

/** A tree that succeeds farther than this many metres from a goal that came late has driven to the one before. */
const ARRIVED = 0.5;

const DEACTIVATED = 'The navigator was deactivated.';

export interface NavigatorOptions {
  readonly base: MobileBase;
  readonly keys: NavigatorKeys;
  readonly logTopic: string;
  readonly active: boolean;
}

/** A goal that cannot begin. `constant` names its code in the result's type. */
class Refusal extends Error {
  constructor(
    readonly constant: 'UNKNOWN' | 'TF_ERROR' | 'FAILED_TO_LOAD_BEHAVIOR_TREE',
    message: string,
  ) {
    super(message);
  }
}

interface Goal extends GoalContext {
  readonly kind: GoalKind;
  readonly tree: TreeDefinition;
  readonly poses: readonly Pose[];
}

function isSameTree(a: TreeDefinition, b: TreeDefinition): boolean {
  return a.file === b.file && a.mainTree === b.mainTree;
}

/** Runs one goal at a time. A new goal for the same tree only rewrites the keys of the running mission, so the robot does not brake. */
export class Navigator {
  private isActive: boolean;
  /** The drive, and how to end the goal that it serves now. */
  private current: { readonly drive: Drive; readonly preempt: () => void } | undefined;
  /** Goals begin in the order of their arrival, however long each waits for its tree or for the robot. */
  private turn: Promise<unknown> = Promise.resolve();
  private readonly converter: Nav2Converter;
  private readonly log: (mission: Mission) => void;

  constructor(
    private readonly ros: RosNode,
    private readonly executor: Executor,
    private readonly options: NavigatorOptions,
  ) {
    this.isActive = options.active;
    this.converter = new Nav2Converter(ros);
    this.log = treeLog(ros, options.logTopic, this.converter);
  }

  activate(): void {
    this.isActive = true;
  }

  /** Refuses further goals, and aborts the one that runs. Resolves when the robot has stopped. */
  async deactivate(): Promise<void> {
    this.isActive = false;
    this.current?.drive.cancel(DEACTIVATED);
    await this.current?.drive.result;
  }

  handlerFor(kind: GoalKind, treeFor: (name: string) => Promise<TreeDefinition>): ActionHandler {
    return {
      accepts: () => {
        if (!this.isActive) this.ros.log('warning', 'A goal was refused, because the navigator is not active.');
        return this.isActive;
      },
      execute: async (message, context) => {
        try {
          const fields = this.converter.fromMessage(`${kind.type}_Goal`, message);
          const poses = kind.posesOf(fields).map((pose) => this.fix(pose));
          const begun = this.turn.then(async () => {
            const tree = await treeFor(String(fields.behavior_tree)).catch((error) => {
              throw new Refusal('FAILED_TO_LOAD_BEHAVIOR_TREE', messageOf(error));
            });
            await this.waitForRobot(context.signal);
            return { outcome: this.run({ ...context, kind, tree, poses }) };
          });
          this.turn = begun.catch(() => {});
          return await (await begun).outcome;
        } catch (error) {
          if (context.signal.aborted) return { status: 'canceled', result: {} };
          return this.abort(kind, messageOf(error), {}, error instanceof Refusal ? error.constant : 'UNKNOWN');
        }
      },
    };
  }

  private fix(given: Pose): Pose {
    const { base } = this.options;
    const pose = parsePose(given);
    const fixed = pose.frame && base.inGlobalFrame ? base.inGlobalFrame(pose) : pose;
    if (fixed) return fixed;
    throw new Refusal('TF_ERROR', `It is not known where the frame "${pose.frame}" was at the goal's stamp.`);
  }

  private async waitForRobot(signal: AbortSignal): Promise<void> {
    const { executor, ros } = this;
    if (this.current?.drive.isUnderWay === false) await this.current.drive.result;
    const robot = robotNameOf(executor, this.options.base);
    const block = () => executor.blocks.find(({ resource }) => resource === robot);
    await waitUntil(() => !block() || !this.isActive, ros.session.driver.wall, UNBLOCK_WAIT_MS, signal);
    signal.throwIfAborted();
    if (!this.isActive) throw new Refusal('UNKNOWN', DEACTIVATED);
    const reason = block()?.reason;
    if (reason) throw new Refusal('UNKNOWN', `The robot is blocked until it is known to stand. ${reason}`);
  }

  private async run(goal: Goal): Promise<GoalOutcome> {
    const { kind, tree, poses, signal } = goal;
    const { base, keys } = this.options;
    const blackboard = { ...kind.keysFor(poses, keys), number_recoveries: 0 };
    const start = (id: string) => new Drive(this.executor, base, kind, tree, { id, blackboard }, this.log);
    const running = this.current?.drive.isUnderWay ? this.current : undefined;
    if (running && (running.drive.kind !== kind || !isSameTree(running.drive.tree, tree))) {
      throw new Refusal(
        'UNKNOWN',
        `A goal is under way with ${running.drive.tree.file}. Cancel it to use another tree.`,
      );
    }
    running?.preempt();
    running?.drive.write(blackboard);
    let result = await this.follow(goal, running?.drive ?? start(goal.id));
    const goesOn = running && result?.status === 'SUCCEEDED' && this.isActive && !signal.aborted;
    if (goesOn && !this.hasArrived(poses)) result = await this.follow(goal, start(uuid()));
    if (!result) return { status: 'aborted', result: {} };
    const fields = resultOf(result, keys);
    if (result.status === 'SUCCEEDED') return { status: 'succeeded', result: this.resultFor(kind, fields) };
    if (result.status === 'CANCELED' && signal.aborted)
      return { status: 'canceled', result: this.resultFor(kind, fields) };
    return this.abort(kind, result.reason ?? result.status, fields);
  }

  /** Gives feedback until the drive has ended, or undefined once another goal has taken it over. */
  private async follow({ kind, poses, signal, feedback }: Goal, drive: Drive): Promise<TaskResult | undefined> {
    const { clock } = this.executor;
    const startedAt = clock.now();
    const report = (): void => {
      const progress = { poses, elapsedMs: clock.now() - startedAt, blackboard: drive.mission?.blackboard };
      const fields = feedbackOf(progress, this.options.base, this.options.keys);
      if (fields) feedback(this.stamped(this.converter.toMessage(`${kind.type}_Feedback`, fields)));
    };
    const beat = (): void => {
      timer = clock.setTimer(FEEDBACK_MS, beat);
      report();
    };
    let timer = clock.setTimer(0, beat);
    const cancel = (): void => drive.cancel();
    signal.addEventListener('abort', cancel);
    const result = await new Promise<TaskResult | undefined>((resolve) => {
      this.current = { drive, preempt: () => resolve(undefined) };
      drive.result.then(resolve);
    });
    timer.cancel();
    signal.removeEventListener('abort', cancel);
    if (result && drive.mission) report();
    return result;
  }

  private stamped(feedback: RosMessage): RosMessage {
    const pose = feedback.current_pose as { header: object };
    return { ...feedback, current_pose: { ...pose, header: { ...pose.header, stamp: this.ros.stamp() } } };
  }

  private hasArrived(poses: readonly Pose[]): boolean {
    const [here, goal] = [this.options.base.pose(), poses.at(-1)];
    return !here || !goal || planarDistance(here.position, goal.position) <= ARRIVED;
  }

  /** From Kilted on, a result has codes of its own for a failure that no server gave one. */
  private abort(kind: GoalKind, reason: string, fields: Nav2Fields, constant = 'UNKNOWN'): GoalOutcome {
    const error_msg = plainText(reason);
    const own = this.ros.session.driver.layoutOf(`${kind.type}_Result`)?.constants.get(constant);
    this.ros.log('error', `The goal is aborted: ${error_msg}`);
    return {
      status: 'aborted',
      result: this.resultFor(kind, { ...fields, error_code: fields.error_code ?? own, error_msg }),
    };
  }

  private resultFor(kind: GoalKind, fields: Nav2Fields): RosMessage {
    return this.converter.toMessage(`${kind.type}_Result`, fields);
  }
}
