"""A RequestAssistance server that passes over the outermost task's step, and a publisher of /diagnostics.

Each line of standard input is a level to publish for the status "lidar".
"""

import json
import sys
import threading

import rclpy
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from missiontree_interfaces.action import RequestAssistance
from rclpy.action import ActionServer

rclpy.init()
node = rclpy.create_node('helper')
diagnostics = node.create_publisher(DiagnosticArray, 'diagnostics', 10)
level = 0


def assist(handle):
    goal = handle.request
    print('asked', goal.failure.code, [each.name for each in goal.levels], json.loads(goal.context)['path'][-1])
    handle.succeed()
    return RequestAssistance.Result(resume=RequestAssistance.Result.NEXT, level='0', values='{"helped": true}')


def publish():
    status = DiagnosticStatus(level=bytes([level]), name='lidar', message='No scans.')
    diagnostics.publish(DiagnosticArray(status=[status]))


def listen():
    global level
    for line in sys.stdin:
        level = int(line)


server = ActionServer(node, RequestAssistance, 'help', assist)
node.create_timer(0.1, publish)
threading.Thread(target=listen, daemon=True).start()
print('ready')
rclpy.spin(node)
