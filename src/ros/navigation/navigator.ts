import { planarDistance } from '../../geometry/planar.js';
import type { Pose } from '../../geometry/pose.js';
import type { Executor } from '../../mission/executor.js';
import type { Mission } from '../../mission/mission.js';
import type { Plugin } from '../../mission/plugin.js';
import type { MissionResult } from '../../mission/result.js';
import type { MobileBase } from '../../navigation/mobile-base.js';
import { indexNear, lengthOf, type Path } from '../../navigation/path.js';
import type { TreeDefinition } from '../../tree/definition.js';
import type { Closable } from '../closable.js';
import type { GoalOutcome } from '../driver.js';
import type { GoalContext } from '../link/action-server.js';
import type { RosMessage } from '../messages/layout.js';
import { fromPoseStamped, type PoseStamped, toPoseStamped } from '../messages/pose.js';
import { toRosTime } from '../messages/time.js';
import { plainText } from '../missions/wire.js';
import type { RosNode } from '../ros-node.js';

/** How to serve `navigate_to_pose`. */
export interface NavigatorServerOptions {
  /** The tree that drives to `{goal}`, such as Nav2's default one. */
  readonly tree: TreeDefinition;
  /** The robot that it drives, whose pose goes into the feedback. */
  readonly base: MobileBase;
  /** `navigate_to_pose` by default. */
  readonly server?: string;
}

interface NavigationGoal {
  readonly pose: PoseStamped;
  readonly behavior_tree: string;
}

const NAVIGATE_TO_POSE = 'nav2_msgs/action/NavigateToPose';
const FEEDBACK_MS = 100;
const CODE_KEYS = ['follow_path_error_code', 'compute_path_error_code'];
const GOAL_STATUS = { SUCCEEDED: 'succeeded', FAILED: 'aborted', CANCELED: 'canceled' } as const;

function feedbackOf(mission: Mission, base: MobileBase, elapsedMs: number): RosMessage {
  const goal = mission.blackboard.get('goal') as Pose;
  const path = mission.blackboard.get('path') as Path | undefined;
  const speed = base.speed?.() ?? 0;
  const here = base.pose({ globalFrame: goal.frame });
  let remaining = here ? planarDistance(here.position, goal.position) : 0;
  if (here && path?.poses?.length) remaining = lengthOf({ poses: path.poses.slice(indexNear(path, here.position)) });
  return {
    current_pose: here && toPoseStamped(here),
    navigation_time: toRosTime(elapsedMs),
    estimated_time_remaining: toRosTime(speed > 0.01 ? (1000 * remaining) / speed : 0),
    number_of_recoveries: Math.min(Number(mission.blackboard.get('number_recoveries')) || 0, 2 ** 15 - 1),
    distance_remaining: remaining,
  };
}

class Navigator {
  /** The mission, and how to end the goal that it drives to now. */
  private current: { readonly mission: Mission; readonly preempt: () => void } | undefined;

  constructor(
    private readonly ros: RosNode,
    private readonly executor: Executor,
    private readonly options: NavigatorServerOptions,
  ) {}

  /** Nav2 would read any file that a goal names. Here a goal gets the one tree that the owner chose. */
  accepts({ behavior_tree }: NavigationGoal): boolean {
    if (behavior_tree === '' || behavior_tree === this.options.tree.file) return true;
    this.ros.log('error', `A goal for "${behavior_tree}" was refused: this navigator runs ${this.options.tree.file}.`);
    return false;
  }

  async execute({ pose }: NavigationGoal, { signal, feedback }: GoalContext): Promise<GoalOutcome> {
    const { clock } = this.executor;
    const goal = fromPoseStamped(pose);
    while (this.current?.mission.status === 'STOPPING') await this.current.mission.result;
    signal.throwIfAborted();
    const mission = this.missionFor(goal);
    const cancel = (): void => void mission.cancel();
    const startedAt = clock.now();
    const report = (): void => {
      timer = clock.setTimer(FEEDBACK_MS, report);
      feedback(feedbackOf(mission, this.options.base, clock.now() - startedAt));
    };
    let timer = clock.setTimer(FEEDBACK_MS, report);
    signal.addEventListener('abort', cancel);
    const result = await new Promise<MissionResult | undefined>((resolve) => {
      this.current = { mission, preempt: () => resolve(undefined) };
      mission.result.then(resolve);
    });
    timer.cancel();
    signal.removeEventListener('abort', cancel);
    return result ? this.outcome(result) : { status: 'aborted', result: {} };
  }

  /** A new goal only rewrites the keys of the mission that is running, so the robot does not brake. */
  private missionFor(goal: Pose): Mission {
    const { current, executor } = this;
    const keys = { goal, number_recoveries: 0 };
    if (!current || !executor.missions.includes(current.mission))
      return executor.start(this.options.tree, { blackboard: keys });
    current.preempt();
    for (const [key, value] of Object.entries(keys)) current.mission.blackboard.set(key, value);
    return current.mission;
  }

  private outcome({ status, reason, blackboard }: MissionResult): GoalOutcome {
    if (status === 'FAILED') this.ros.log('error', plainText(reason));
    const hasCodes = this.ros.session.driver.layoutOf(`${NAVIGATE_TO_POSE}_Result`)?.fields.has('error_code');
    const codes = CODE_KEYS.map((key) => Number(blackboard[key])).filter((code) => code > 0);
    const error = { error_code: codes.length > 0 ? Math.min(...codes) : 0, error_msg: plainText(reason) };
    return { status: GOAL_STATUS[status], result: status === 'FAILED' && hasCodes ? error : {} };
  }
}

/**
 * The plugin that serves `navigate_to_pose` from a tree, in place of Nav2's bt_navigator. Give it an executor of its
 * own: a mission that sends it a goal holds the robot meanwhile, and the tree would wait for that.
 */
export function navigatorServer(ros: RosNode, options: NavigatorServerOptions): Plugin {
  let server: Closable | undefined;
  return {
    name: 'navigator-server',
    setup(executor) {
      executor.prepare(options.tree, undefined);
      server = ros.serveAction(
        NAVIGATE_TO_POSE,
        options.server ?? 'navigate_to_pose',
        new Navigator(ros, executor, options),
      );
    },
    teardown: () => server?.close(),
  };
}
