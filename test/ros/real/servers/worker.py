"""An action server that can misbehave. A goal takes `order` milliseconds, and a negative one is aborted then.

It prints what happens to each goal. Options: --refuse, --deaf (to cancels), --acknowledge-after SECONDS.
"""

import argparse
import time

import rclpy
from example_interfaces.action import Fibonacci
from example_interfaces.srv import AddTwoInts
from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.task import Future

parser = argparse.ArgumentParser()
parser.add_argument('--refuse', action='store_true')
parser.add_argument('--deaf', action='store_true')
parser.add_argument('--acknowledge-after', type=float, default=0)
options, _ = parser.parse_known_args()

rclpy.init()
node = rclpy.create_node('worker')
node.declare_parameters('', [('speed', 0.5), ('tries', 3), ('label', 'a'), ('limits', [1, 2]), ('flags', [True])])
sleepers = []


def wake_sleepers():
    while sleepers:
        sleepers.pop().set_result(None)


def decide(_):
    print('asked')
    time.sleep(options.acknowledge_after)
    return GoalResponse.REJECT if options.refuse else GoalResponse.ACCEPT


async def execute(goal):
    name, order = bytes(goal.goal_id.uuid).hex(), goal.request.order
    print('start', name)
    goal.publish_feedback(Fibonacci.Feedback(sequence=[1]))
    deadline = time.monotonic() + abs(order) / 1000
    while time.monotonic() < deadline and not goal.is_cancel_requested:
        sleepers.append(Future(executor=rclpy.get_global_executor()))
        await sleepers[-1]
    end = goal.canceled if goal.is_cancel_requested else goal.abort if order < 0 else goal.succeed
    print(end.__name__, name)
    end()
    return Fibonacci.Result(sequence=[order])


def add(request, response):
    response.sum = request.a + request.b
    return response


node.create_timer(0.01, wake_sleepers)
node.create_service(AddTwoInts, 'add', add)
server = ActionServer(
    node, Fibonacci, 'work', execute, goal_callback=decide, result_timeout=2,
    cancel_callback=lambda _: CancelResponse.REJECT if options.deaf else CancelResponse.ACCEPT,
)
print('ready')
rclpy.spin(node)
