import { simulatedBase } from 'missiontree/navigation';
import { fromPoseStamped, toPoseStamped } from '../../../src/ros/messages/pose.js';
import { toMilliseconds } from '../../../src/ros/messages/time.js';

const POSE = 'geometry_msgs/PoseStamped';
const DURATION = 'builtin_interfaces/Duration';

/** The parts of nav2_msgs that are used, as that release has them. */
export function nav2Types(release: 'humble' | 'jazzy' | 'lyrical') {
  const lyrical = (text: string, otherwise = '') => (release === 'lyrical' ? text : otherwise);
  const codes = release === 'humble' ? '' : ', uint16 error_code, string error_msg';
  const ownCodes = (first: number) =>
    lyrical(`uint16 UNKNOWN=${first}, uint16 FAILED_TO_LOAD_BEHAVIOR_TREE=${first + 1}, uint16 TF_ERROR=${first + 2}`) +
    codes;
  const goals = lyrical('nav_msgs/Goals', `${POSE}[]`);
  const statuses = lyrical(', WaypointStatus[] waypoint_statuses');
  const plan = `${POSE} start, string planner_id, bool use_start --- nav_msgs/Path path ${codes}`;
  const straight = `geometry_msgs/Point target, float32 speed, ${DURATION} time_allowance --- ${codes} --- float32 distance_traveled`;
  const underWay = `${POSE} current_pose, ${DURATION} navigation_time, ${DURATION} estimated_time_remaining,
    int16 number_of_recoveries, float32 distance_remaining`;
  const actions = {
    NavigateToPose: `${POSE} pose, string behavior_tree --- ${ownCodes(9000)} --- ${underWay}`,
    NavigateThroughPoses: `${goals} poses, string behavior_tree --- ${ownCodes(9100)} ${statuses}
      --- ${underWay}, int16 number_of_poses_remaining ${statuses}`,
    ComputePathToPose: `${POSE} goal, ${plan}`,
    ComputePathThroughPoses: `${goals} goals, ${plan}`,
    FollowPath: `nav_msgs/Path path, string controller_id, string goal_checker_id,
      ${codes && 'string progress_checker_id'}, ${lyrical('string path_handler_id')} --- ${codes}
      --- ${lyrical('TrackingFeedback tracking_feedback', 'float32 distance_to_goal')}`,
    Spin: `float32 target_yaw, ${DURATION} time_allowance --- ${codes} --- float32 angular_distance_traveled`,
    BackUp: straight,
    DriveOnHeading: straight,
    ...(codes && {
      DockRobot: `bool use_dock_id, string dock_id, ${POSE} dock_pose, string dock_type, float32 max_staging_time,
        bool navigate_to_staging_pose --- bool success, uint16 num_retries ${codes}`,
      UndockRobot: `string dock_type, float32 max_undocking_time --- bool success ${codes}`,
    }),
  };
  return {
    ...Object.fromEntries(Object.entries(actions).map(([name, text]) => [`nav2_msgs/action/${name}`, text])),
    ...(release === 'lyrical' && { 'nav_msgs/msg/Goals': `std_msgs/Header header, ${POSE}[] goals` }),
    'nav2_msgs/msg/TrackingFeedback': 'float32 position_tracking_error, float32 remaining_path_length',
    'nav2_msgs/msg/WaypointStatus': `uint8 waypoint_status, uint32 waypoint_index, ${POSE} waypoint_pose`,
    'nav2_msgs/msg/BehaviorTreeLog': 'builtin_interfaces/Time timestamp, BehaviorTreeStatusChange[] event_log',
    'nav2_msgs/msg/BehaviorTreeStatusChange': 'string node_name, string previous_status, string current_status',
    'nav2_msgs/srv/IsPathValid': 'nav_msgs/Path path --- bool is_valid',
    'nav2_msgs/srv/ClearEntireCostmap': `--- ${lyrical('bool success')}`,
    'bond/msg/Status':
      'string id, string instance_id, bool active, float32 heartbeat_timeout, float32 heartbeat_period',
  };
}

/** A STAND-IN for Nav2's servers and topics on a node of the stand-in for ROS: the simulated base, behind messages. */
export async function standInNav2(node, options = {}, { navigates = true, base = simulatedBase(options) } = {}) {
  const { clock } = node;
  await base.connect({ name: 'robot', clock });
  const hasCodes = node.hasType('nav2_msgs/action/DockRobot_Goal');
  const pose = (stamped) => ({ ...fromPoseStamped(stamped), frame: undefined });
  const listed = (goals) => (goals.goals ?? goals).map(pose);
  const isLyrical = node.hasType('nav_msgs/msg/Goals');
  const pathOf = ({ path }) => ({ poses: path.poses.map(pose) });
  const planned = ({ poses }) => ({
    path: { header: { frame_id: 'map' }, poses: poses.map((each) => toPoseStamped(each)) },
  });
  const start = (goal) => (goal.use_start ? pose(goal.start) : undefined);
  const straight = (goal) => ({
    distance: goal.target.x,
    speed: goal.speed,
    timeAllowanceMs: toMilliseconds(goal.time_allowance),
  });

  function publish() {
    const { position: translation, orientation: rotation } = base.pose();
    const transforms = [
      {
        header: { frame_id: 'map', stamp: node.stamp() },
        child_frame_id: 'base_link',
        transform: { translation, rotation },
      },
    ];
    const { level, charging } = base.battery();
    node.publisher('tf2_msgs/TFMessage', 'tf').publish({ transforms });
    node
      .publisher('nav_msgs/Odometry', 'odom')
      .publish({ twist: { twist: { linear: { x: base.speed() }, angular: { z: base.motion().turnRate } } } });
    node
      .publisher('sensor_msgs/BatteryState', 'battery_status')
      .publish({ percentage: level, power_supply_status: +charging });
  }

  function serve(type, name, work, feedbackOf = undefined) {
    if (!node.hasType(`nav2_msgs/action/${type}_Goal`)) return;
    node.serveAction(`nav2_msgs/action/${type}`, name, {
      async execute(goal, { signal, feedback }) {
        const onProgress = ({ remaining }) => feedbackOf && feedback(feedbackOf(remaining, goal));
        try {
          return { status: 'succeeded', result: (await work(goal, { signal, onProgress })) ?? {} };
        } catch (error) {
          const result = hasCodes ? { error_code: error.errorCode, error_msg: error.detail } : {};
          return { status: signal.aborted ? 'canceled' : 'aborted', result };
        } finally {
          publish();
        }
      },
    });
  }

  /** Like Nav2's controller, it takes a new goal in the place of the old, which it aborts. */
  let following = null;
  function followPath(goal, call) {
    const request = { path: pathOf(goal) };
    if (following) {
      following.preempt();
      following.move.replace(request);
    } else {
      const controller = new AbortController();
      const onProgress = (now) => following.call.onProgress(now);
      following = { controller, move: base.followPath(request, { signal: controller.signal, onProgress }) };
      const forget = () => {
        following = null;
      };
      following.move.done.then(forget, forget);
    }
    const { controller, move } = following;
    call.signal.addEventListener('abort', () => controller.abort());
    return new Promise((resolve, reject) => {
      Object.assign(following, { call, preempt: () => reject(new Error('preempted')) });
      move.done.then(resolve, reject);
    });
  }

  const left = (distance_remaining) => ({ distance_remaining });
  const traveled = (remaining, goal) => ({ distance_traveled: Math.abs(goal.target.x) - remaining });
  if (navigates)
    serve(
      'NavigateToPose',
      'navigate_to_pose',
      (goal, call) => base.navigateToPose({ goal: pose(goal.pose) }, call),
      left,
    );
  if (navigates)
    serve(
      'NavigateThroughPoses',
      'navigate_through_poses',
      (goal, call) => base.navigateThroughPoses({ goals: listed(goal.poses) }, call),
      left,
    );
  serve('ComputePathToPose', 'compute_path_to_pose', (goal, call) =>
    base.computePathToPose({ goal: pose(goal.goal), start: start(goal) }, call).then(planned),
  );
  serve('ComputePathThroughPoses', 'compute_path_through_poses', (goal, call) =>
    base.computePathThroughPoses({ goals: listed(goal.goals) }, call).then(planned),
  );
  serve('FollowPath', 'follow_path', followPath, (rest) =>
    isLyrical ? { tracking_feedback: { remaining_path_length: rest } } : { distance_to_goal: rest },
  );
  serve('Spin', 'spin', (goal, call) => base.spin({ angle: goal.target_yaw, timeAllowanceMs: 0 }, call));
  serve('BackUp', 'backup', (goal, call) => base.backUp(straight(goal), call), traveled);
  serve('DriveOnHeading', 'drive_on_heading', (goal, call) => base.driveOnHeading(straight(goal), call), traveled);
  serve('DockRobot', 'dock_robot', (goal, call) =>
    base
      .dock({ pose: pose(goal.dock_pose), navigateToStagingPose: true, maxStagingTimeMs: 60_000 }, call)
      .then(() => ({ success: true })),
  );
  serve('UndockRobot', 'undock_robot', (_, call) =>
    base.undock({ timeAllowanceMs: 30_000 }, call).then(() => ({ success: true })),
  );
  node.serveService('nav2_msgs/IsPathValid', 'is_path_valid', async (request) => ({
    is_valid: await base.isPathValid(pathOf(request), {}),
  }));
  node.serveService('nav2_msgs/ClearEntireCostmap', 'local_costmap/clear_entirely_local_costmap', () =>
    isLyrical ? { success: true } : {},
  );

  const tick = () => {
    publish();
    timer = clock.setTimer(100, tick);
  };
  let timer = clock.setTimer(0, tick);
  return { base, stop: () => timer.cancel() };
}
