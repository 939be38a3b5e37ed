"""A performer of `move` that speaks PlanSys2's actions_hub. The cellar is locked, and the way to the attic is endless."""

import rclpy
from plansys2_msgs.msg import ActionExecution, ActionPerformerStatus

rclpy.init()
node = rclpy.create_node('mover')
hub = node.create_publisher(ActionExecution, 'actions_hub', 100)
heartbeat = node.create_publisher(ActionPerformerStatus, 'performers_status', 100)
has_offered, arguments, done = False, None, 0.0


def say(kind, about, **fields):
    hub.publish(ActionExecution(type=kind, node_id=node.get_name(), action='move', arguments=about, **fields))


def hear(message):
    global has_offered, arguments, done
    is_mine = message.node_id == node.get_name()
    if message.type == ActionExecution.REQUEST and message.action == 'move' and not (has_offered or arguments):
        has_offered = True
        say(ActionExecution.RESPONSE, message.arguments)
    elif is_mine and message.type == ActionExecution.CONFIRM and has_offered:
        has_offered, arguments, done = False, message.arguments, 0.0
        print('start', *arguments)
    elif is_mine and message.type == ActionExecution.REJECT:
        has_offered = False
    elif is_mine and message.type == ActionExecution.CANCEL and arguments:
        print('canceled', *arguments)
        arguments = None


def work():
    global arguments, done
    if arguments and done >= 1:
        say(ActionExecution.FINISH, arguments, success=arguments[2] != 'cellar', status='The door is locked')
        arguments = None
    elif arguments:
        done += 0 if arguments[2] == 'attic' else 0.25
        say(ActionExecution.FEEDBACK, arguments, completion=done, status='driving')


def beat():
    state = ActionPerformerStatus.RUNNING if arguments else ActionPerformerStatus.READY
    heartbeat.publish(ActionPerformerStatus(state=state, action='move', node_name=node.get_name()))


node.create_subscription(ActionExecution, 'actions_hub', hear, 100)
node.create_timer(0.15, work)
node.create_timer(1, beat)
print('ready')
rclpy.spin(node)
