"""Stands in for the controllers of an arm, with their messages and their manners, on real ROS 2.

A new trajectory takes over from the running one, a cancel holds the position at once, and a gripper that stalls aborts
its goal. As in Jazzy's controller, a trajectory's time passes at a scaled speed, a point at time 0 is gone to at once,
and a later first point is reached from the measured state.

Arguments: the URDF; the value of the joint `finger` at which the fingers meet an object; the speed's scale, by default
1; and `parallel` for a ParallelGripperCommand.
"""

import sys
from xml.etree import ElementTree

import rclpy
from control_msgs.action import FollowJointTrajectory, GripperCommand, ParallelGripperCommand
from rclpy.action import ActionServer, CancelResponse
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.task import Future
from sensor_msgs.msg import JointState
from std_msgs.msg import Header, String
from trajectory_msgs.msg import JointTrajectoryPoint

PERIOD = 0.02
FINGER_SPEED = 0.01

with open(sys.argv[1]) as file:
    urdf = file.read()
object_at = float(sys.argv[2])
moving = [joint for joint in ElementTree.fromstring(urdf).findall('joint') if joint.get('type') != 'fixed']
joints = {joint.get('name'): 0.0 for joint in moving if joint.find('mimic') is None} | {'finger': 0.045}
scale = float(sys.argv[3]) if sys.argv[3] != '--ros-args' else 1.0
gripper = ParallelGripperCommand if 'parallel' in sys.argv else GripperCommand
before = dict(joints)
speeds = dict.fromkeys(joints, 0.0)
sleepers = []
active = None

rclpy.init()
node = rclpy.create_node('controllers')
states = node.create_publisher(JointState, 'joint_states', 10)
latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
node.create_publisher(String, 'robot_description', latched).publish(String(data=urdf))


def beat():
    speeds.update({name: (joints[name] - before[name]) / PERIOD for name in joints})
    before.update(joints)
    header = Header(stamp=node.get_clock().now().to_msg())
    states.publish(JointState(header=header, name=list(joints), position=list(joints.values())))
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
    names, points = goal.request.trajectory.joint_names, goal.request.trajectory.points
    await next_beat()
    active, now = goal, 0.0
    if seconds(points[0]) > 0:
        measured = JointTrajectoryPoint(positions=[before[j] for j in names], velocities=[speeds[j] for j in names])
        points = [measured, *points]
    while active is goal and not goal.is_cancel_requested:
        now += scale * PERIOD
        joints.update(zip(names, positions_at(points, now)))
        if now >= seconds(points[-1]):
            goal.succeed()
            return FollowJointTrajectory.Result()
        await next_beat()
    if goal.is_cancel_requested:
        goal.canceled()
        return FollowJointTrajectory.Result()
    goal.abort()
    return FollowJointTrajectory.Result(error_code=-1, error_string='A new goal took over.')


async def grip(goal):
    asked = goal.request.command.position if gripper is GripperCommand else goal.request.command.position[0]
    end = max(asked, object_at)
    while joints['finger'] != end and not goal.is_cancel_requested:
        left, step = end - joints['finger'], FINGER_SPEED * PERIOD
        joints['finger'] = end if abs(left) <= step else joints['finger'] + (step if left > 0 else -step)
        await next_beat()
    stalled = not goal.is_cancel_requested and end != asked
    (goal.canceled if goal.is_cancel_requested else goal.abort if stalled else goal.succeed)()
    finger = joints['finger']
    state = {'position': finger} if gripper is GripperCommand else {'state': JointState(position=[finger])}
    return gripper.Result(**state, stalled=stalled, reached_goal=finger == asked)


node.create_timer(PERIOD, beat)
servers = [
    ActionServer(node, action, name, execute, cancel_callback=lambda _: CancelResponse.ACCEPT)
    for action, name, execute in [
        (FollowJointTrajectory, 'joint_trajectory_controller/follow_joint_trajectory', follow),
        (gripper, 'gripper_controller/gripper_cmd', grip),
    ]
]
print('ready')
rclpy.spin(node)
