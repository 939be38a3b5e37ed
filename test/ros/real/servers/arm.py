"""Stands in for the controllers of an arm, with their messages and their manners, on real ROS 2.

A new trajectory takes over from the running one, a cancel holds the position at once, and a gripper that stalls aborts
its goal. Arguments: the URDF, and the value of the joint `finger` at which the fingers meet an object.
"""

import sys
import time
from xml.etree import ElementTree

import rclpy
from control_msgs.action import FollowJointTrajectory, GripperCommand
from rclpy.action import ActionServer, CancelResponse
from rclpy.duration import Duration
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.task import Future
from sensor_msgs.msg import JointState
from std_msgs.msg import String

PERIOD = 0.02
FINGER_SPEED = 0.01

with open(sys.argv[1]) as file:
    urdf = file.read()
object_at = float(sys.argv[2])
moving = [joint for joint in ElementTree.fromstring(urdf).findall('joint') if joint.get('type') != 'fixed']
joints = {joint.get('name'): 0.0 for joint in moving if joint.find('mimic') is None} | {'finger': 0.045}
sleepers = []
active = None

rclpy.init()
node = rclpy.create_node('controllers')
states = node.create_publisher(JointState, 'joint_states', 10)
latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
node.create_publisher(String, 'robot_description', latched).publish(String(data=urdf))


def beat():
    states.publish(JointState(name=list(joints), position=list(joints.values())))
    while sleepers:
        sleepers.pop().set_result(None)


def next_beat():
    sleepers.append(Future(executor=rclpy.get_global_executor()))
    return sleepers[-1]


def seconds(point):
    return point.time_from_start.sec + point.time_from_start.nanosec / 1e9


def positions_at(points, now):
    for a, b in zip(points, points[1:]):
        if now < seconds(b):
            span = seconds(b) - seconds(a)
            s = (now - seconds(a)) / span
            blend = s * s * (3 - 2 * s)
            ends = zip(a.positions, b.positions, a.velocities, b.velocities)
            return [p + blend * (q - p) + span * s * (1 - s) * ((1 - s) * u - s * v) for p, q, u, v in ends]
    return points[-1].positions


async def follow(goal):
    global active
    active, began, trajectory = goal, time.monotonic(), goal.request.trajectory
    while active is goal and not goal.is_cancel_requested:
        now = time.monotonic() - began
        joints.update(zip(trajectory.joint_names, positions_at(trajectory.points, now)))
        if now >= seconds(trajectory.points[-1]):
            goal.succeed()
            return FollowJointTrajectory.Result()
        feedback = FollowJointTrajectory.Feedback()
        feedback.desired.time_from_start = Duration(seconds=now).to_msg()
        goal.publish_feedback(feedback)
        await next_beat()
    if goal.is_cancel_requested:
        goal.canceled()
        return FollowJointTrajectory.Result()
    goal.abort()
    return FollowJointTrajectory.Result(error_code=-1, error_string='A new goal took over.')


async def grip(goal):
    asked = goal.request.command.position
    end = max(asked, object_at)
    while joints['finger'] != end and not goal.is_cancel_requested:
        left, step = end - joints['finger'], FINGER_SPEED * PERIOD
        joints['finger'] = end if abs(left) <= step else joints['finger'] + (step if left > 0 else -step)
        await next_beat()
    stalled = not goal.is_cancel_requested and end != asked
    (goal.canceled if goal.is_cancel_requested else goal.abort if stalled else goal.succeed)()
    return GripperCommand.Result(position=joints['finger'], stalled=stalled, reached_goal=joints['finger'] == asked)


node.create_timer(PERIOD, beat)
servers = [
    ActionServer(node, action, name, execute, cancel_callback=lambda _: CancelResponse.ACCEPT)
    for action, name, execute in [
        (FollowJointTrajectory, 'joint_trajectory_controller/follow_joint_trajectory', follow),
        (GripperCommand, 'gripper_controller/gripper_cmd', grip),
    ]
]
print('ready')
rclpy.spin(node)
