"""A stand-in for Nav2 in rclpy, on the real nav2_msgs of Humble to Lyrical: a point robot on a floor 8 m square.

It has Nav2's actions, services and topics, and like Nav2 takes a new goal in the place of the old one. It prints what
happens to each goal. With --no-navigator it leaves navigate_to_pose to someone else. It reads commands:
`reset` puts the robot back, and `stuck N` makes the next N paths fail.
"""

import math
import queue
import sys
import threading
import time

import rclpy
from geometry_msgs.msg import PoseStamped, TransformStamped
from nav2_msgs import action, msg, srv
from nav_msgs.msg import Odometry
from rclpy.action import ActionServer, CancelResponse
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.task import Future
from sensor_msgs.msg import BatteryState
from tf2_msgs.msg import TFMessage

STEP_SECONDS = 0.05
SPEED = 1.0
# So that a client has heard that the robot stands before it gets the result.
STEPS_AT_REST = 4


class Abort(Exception):
    """Ends a goal with one of Nav2's error codes."""


class Preempted(Exception):
    pass


class Canceled(Exception):
    pass


def place(pose):
    return pose.pose.position.x, pose.pose.position.y


def heading(pose):
    return 2 * math.atan2(pose.pose.orientation.z, pose.pose.orientation.w)


class Robot:
    def __init__(self, node):
        self.node, self.sleepers, self.commands, self.driver = node, [], queue.Queue(), None
        self.reset()
        self.tf = node.create_publisher(TFMessage, 'tf', 100)
        self.odom = node.create_publisher(Odometry, 'odom', 1)
        self.battery = node.create_publisher(BatteryState, 'battery_status', 1)
        latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        self.tf_static = node.create_publisher(TFMessage, 'tf_static', latched)
        self.tf_static.publish(self.transform('map', 'odom', 1.0, 0.0, 0.0))
        node.create_timer(STEP_SECONDS, self.tick)

    def reset(self):
        self.x = self.y = self.yaw = self.speed = 0.0
        self.charging, self.stuck = False, 0

    def transform(self, parent, child, x, y, yaw):
        link = TransformStamped(child_frame_id=child)
        link.header.frame_id = parent
        link.transform.translation.x, link.transform.translation.y = x, y
        link.transform.rotation.z, link.transform.rotation.w = math.sin(yaw / 2), math.cos(yaw / 2)
        return TFMessage(transforms=[link])

    def tick(self):
        while not self.commands.empty():
            command, *count = self.commands.get().split()
            self.reset()
            self.stuck = int(count[0]) if count else 0
            print('done', command)
        self.tf.publish(self.transform('odom', 'base_link', self.x - 1, self.y, self.yaw))
        odometry = Odometry()
        odometry.twist.twist.linear.x = self.speed
        self.odom.publish(odometry)
        self.battery.publish(BatteryState(percentage=0.5, power_supply_status=1 if self.charging else 2))
        while self.sleepers:
            self.sleepers.pop().set_result(None)

    async def sleep(self):
        self.sleepers.append(Future(executor=rclpy.get_global_executor()))
        await self.sleepers[-1]

    async def step(self, goal):
        await self.sleep()
        if goal.is_cancel_requested:
            raise Canceled()
        if self.driver is not goal:
            raise Preempted()

    async def drive(self, goal, points, report=None, speed=SPEED):
        self.driver, self.speed = goal, speed
        while points:
            if report:
                report(sum(map(math.dist, [(self.x, self.y), *points], points)))
            await self.step(goal)
            reach = speed * STEP_SECONDS
            while points and (gap := math.dist((self.x, self.y), points[0])) <= reach:
                (self.x, self.y), points, reach = points[0], points[1:], reach - gap
            if points:
                self.x += (points[0][0] - self.x) * reach / gap
                self.y += (points[0][1] - self.y) * reach / gap

    def serve(self, kind, name, work):
        async def execute(goal):
            print('start', name)
            result, end = kind.Result(), goal.succeed
            try:
                await work(goal, result, lambda **fields: goal.publish_feedback(kind.Feedback(**fields)))
            except Canceled:
                end = goal.canceled
            except Preempted:
                end = goal.abort
            except Abort as abort:
                end = goal.abort
                if hasattr(result, 'error_code'):
                    result.error_code, result.error_msg = abort.args
            if self.driver is goal:
                self.driver, self.speed = None, 0.0
                for _ in range(STEPS_AT_REST):
                    await self.sleep()
            print(end.__name__, name)
            end()
            return result

        return ActionServer(self.node, kind, name, execute, cancel_callback=lambda _: CancelResponse.ACCEPT, result_timeout=2)


def listed(request, name):
    """From Kilted on, a list of goals is a message of its own."""
    goals = getattr(request, name, None)
    return getattr(goals, 'goals', goals)


def following(left):
    if hasattr(action.FollowPath.Feedback, 'distance_to_goal'):
        return {'distance_to_goal': left}
    return {'tracking_feedback': msg.TrackingFeedback(remaining_path_length=left)}


def refuse_if_outside(poses, code):
    if any(max(map(abs, place(pose))) > 4 for pose in poses):
        raise Abort(code, 'The goal is outside the map')


async def navigate(goal, _, feedback):
    poses = listed(goal.request, 'poses') or [goal.request.pose]
    print('goal', poses[-1].header.frame_id, *place(poses[-1]))
    refuse_if_outside(poses, 204)
    await robot.drive(goal, [place(pose) for pose in poses], lambda left: feedback(distance_remaining=left))
    robot.yaw = heading(poses[-1])


async def compute_path(goal, result, _):
    request = goal.request
    goals = listed(request, 'goals') or [request.goal]
    refuse_if_outside(goals, 304 if hasattr(request, 'goals') else 204)
    corners = [place(request.start) if request.use_start else (robot.x, robot.y), *map(place, goals)]
    result.path.header.frame_id = 'map'
    for start, end in zip(corners, corners[1:]):
        count = math.ceil(math.dist(start, end) / 0.25)
        for step in range(count):
            pose = PoseStamped()
            pose.pose.position.x, pose.pose.position.y = (a + (b - a) * step / count for a, b in zip(start, end))
            result.path.poses.append(pose)
    result.path.poses.append(goals[-1])


async def follow_path(goal, _, feedback):
    points = [place(pose) for pose in goal.request.path.poses]
    if not points:
        raise Abort(103, 'The path is empty')
    if robot.stuck > 0:
        robot.stuck -= 1
        raise Abort(105, 'Failed to make progress')
    nearest = min(range(len(points)), key=lambda index: math.dist((robot.x, robot.y), points[index]))
    await robot.drive(goal, points[nearest + 1:] or points[-1:], lambda left: feedback(**following(left)))


async def spin(goal, _, feedback):
    robot.driver = goal
    for step in range(1, 6):
        await robot.step(goal)
        robot.yaw += goal.request.target_yaw / 5
        feedback(angular_distance_traveled=goal.request.target_yaw * step / 5)


def straight(sign, timeout_code):
    async def work(goal, _, feedback):
        request, began = goal.request, time.monotonic()
        distance, allowance = sign * request.target.x, request.time_allowance.sec + request.time_allowance.nanosec / 1e9

        def report(left):
            if 0 < allowance < time.monotonic() - began:
                raise Abort(timeout_code, 'Exceeded the time allowance')
            feedback(distance_traveled=abs(distance) - left)

        end = robot.x + distance * math.cos(robot.yaw), robot.y + distance * math.sin(robot.yaw)
        await robot.drive(goal, [end], report, abs(request.speed))

    return work


async def dock(goal, *_):
    await robot.drive(goal, [(1.0, 0.0)])
    robot.charging = True


async def undock(*_):
    robot.charging = False


def succeeded(response):
    if hasattr(response, 'success'):
        response.success = True
    return response


def clear(_, response):
    print('clear')
    return succeeded(response)


def is_path_valid(request, response):
    response.is_valid = bool(request.path.poses)
    return succeeded(response)


rclpy.init()
node = rclpy.create_node('nav2')
robot = Robot(node)
servers = [
    robot.serve(action.NavigateThroughPoses, 'navigate_through_poses', navigate),
    robot.serve(action.ComputePathToPose, 'compute_path_to_pose', compute_path),
    robot.serve(action.ComputePathThroughPoses, 'compute_path_through_poses', compute_path),
    robot.serve(action.FollowPath, 'follow_path', follow_path),
    robot.serve(action.Spin, 'spin', spin),
    robot.serve(action.BackUp, 'backup', straight(-1, 711)),
    robot.serve(action.DriveOnHeading, 'drive_on_heading', straight(1, 721)),
]
if '--no-navigator' not in sys.argv:
    servers.append(robot.serve(action.NavigateToPose, 'navigate_to_pose', navigate))
if hasattr(action, 'DockRobot'):
    servers += [robot.serve(action.DockRobot, 'dock_robot', dock), robot.serve(action.UndockRobot, 'undock_robot', undock)]
node.create_service(srv.IsPathValid, 'is_path_valid', is_path_valid)
for costmap in ('local', 'global'):
    node.create_service(srv.ClearEntireCostmap, f'{costmap}_costmap/clear_entirely_{costmap}_costmap', clear)

threading.Thread(target=lambda: [robot.commands.put(line) for line in sys.stdin], daemon=True).start()
print('ready')
rclpy.spin(node)
