"""Drives through Nav2's BasicNavigator, as a user's script would, and prints how each task has ended."""

import rclpy
from geometry_msgs.msg import PoseStamped
from nav2_msgs.action import NavigateThroughPoses
from nav2_simple_commander.robot_navigator import BasicNavigator

rclpy.init()
navigator = BasicNavigator()


def pose(x, y):
    stamped = PoseStamped()
    stamped.header.frame_id, stamped.header.stamp = 'map', navigator.get_clock().now().to_msg()
    stamped.pose.position.x, stamped.pose.position.y = x, y
    return stamped


def listed(poses):
    """From Kilted on, a list of goals is a message of its own."""
    kind = type(NavigateThroughPoses.Goal().poses)
    return poses if kind is list else kind(goals=poses)


def finish(task, cancels_at=None):
    seen, navigator.feedback = set(), None
    while not navigator.isTaskComplete():
        feedback = navigator.getFeedback()
        seen.add(getattr(feedback, 'number_of_poses_remaining', 0))
        if cancels_at and feedback and feedback.navigation_time.sec == cancels_at:
            navigator.cancelTask()
    print(task, navigator.getResult().name, *sorted(seen - {0}))


navigator.waitUntilNav2Active(localizer='map_server')
navigator.goToPose(pose(2.5, 1.0))
finish('goToPose')
# Lyrical's tree stops counting passed goals within 4 m of the last.
navigator.goThroughPoses(listed([pose(4.0, 1.0), pose(9.0, 2.0)]))
finish('goThroughPoses')
navigator.goToPose(pose(1.0, 1.0))
finish('cancelTask', cancels_at=1)
