"""A loopback robot: it drives as cmd_vel says, and publishes TF and odometry at the given rate.

Like a real base, it stops when the commands do. With --clock it publishes /clock too. It reads `reset`, which puts it back.
"""

import math
import queue
import sys
import threading
import time

import rclpy
from geometry_msgs.msg import TransformStamped, Twist
from nav_msgs.msg import Odometry
from rclpy.qos import DurabilityPolicy, QoSProfile
from rosgraph_msgs.msg import Clock
from tf2_msgs.msg import TFMessage

WATCHDOG_SECONDS = 0.5
START = (1.0, 1.0, 0.0)


class Robot:
    def __init__(self, node, rate, has_clock):
        self.node, self.commands = node, queue.Queue()
        self.x, self.y, self.yaw = START
        self.twist, self.commanded_at, self.stepped_at = Twist(), 0.0, time.monotonic()
        self.link, self.odometry = TransformStamped(child_frame_id='base_link'), Odometry(child_frame_id='base_link')
        self.link.header.frame_id = self.odometry.header.frame_id = 'odom'
        self.tf = node.create_publisher(TFMessage, 'tf', 100)
        self.odom = node.create_publisher(Odometry, 'odom', 10)
        self.clock = node.create_publisher(Clock, '/clock', 10) if has_clock else None
        self.tf_static = node.create_publisher(TFMessage, 'tf_static', QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL))
        fixed = TransformStamped(child_frame_id='odom')
        fixed.header.frame_id = 'map'
        self.tf_static.publish(TFMessage(transforms=[fixed]))
        node.create_subscription(Twist, 'cmd_vel', self.hear, 1)
        node.create_timer(1 / rate, self.step)

    def hear(self, twist):
        self.twist, self.commanded_at = twist, time.monotonic()

    def step(self):
        now = time.monotonic()
        seconds, self.stepped_at = now - self.stepped_at, now
        if now - self.commanded_at > WATCHDOG_SECONDS and (self.twist.linear.x or self.twist.angular.z):
            self.twist = Twist()
        self.yaw += self.twist.angular.z * seconds
        self.x += self.twist.linear.x * seconds * math.cos(self.yaw)
        self.y += self.twist.linear.x * seconds * math.sin(self.yaw)
        if not self.commands.empty():
            self.x, self.y, self.yaw = START
            print('done', self.commands.get().strip())
        stamp = self.link.header.stamp = self.odometry.header.stamp = self.node.get_clock().now().to_msg()
        place, turn = self.link.transform.translation, self.link.transform.rotation
        place.x, place.y, turn.z, turn.w = self.x, self.y, math.sin(self.yaw / 2), math.cos(self.yaw / 2)
        self.odometry.twist.twist = self.twist
        if self.clock:
            self.clock.publish(Clock(clock=stamp))
        self.tf.publish(TFMessage(transforms=[self.link]))
        self.odom.publish(self.odometry)


rclpy.init()
node = rclpy.create_node('robot')
robot = Robot(node, float(sys.argv[1]), '--clock' in sys.argv)
threading.Thread(target=lambda: [robot.commands.put(line) for line in sys.stdin], daemon=True).start()
print('ready')
rclpy.spin(node)
