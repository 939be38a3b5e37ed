"""Starts a missiontree executor as a managed node."""

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

ARGUMENTS = {
    'executable': ('missiontree', 'The missiontree command, if it is not on the PATH.'),
    'name': ('missiontree', 'The name of the node.'),
    'namespace': ('', 'The namespace of the node and of its robot.'),
}

PARAMETERS = {
    'trees': ('', 'A mission file, or a folder of them, whose trees can be run by name.'),
    'nodes': ('', 'A YAML file of declared nodes, or a JavaScript module of nodes.'),
    'locations': ('', 'A file of named poses.'),
    'navigator': ('', 'A tree with which to serve navigate_to_pose, in place of bt_navigator.'),
    'when_busy': ('queue', 'What becomes of a second goal: queue, refuse or preempt.'),
    'simulate': (False, 'Whether the robot is simulated.'),
    'autostart': (True, 'Whether the node configures and activates itself.'),
    'use_sim_time': (False, 'Whether missions run on the time of /clock.'),
}


def generate_launch_description():
    declarations = [
        DeclareLaunchArgument(name, default_value=str(default), description=description)
        for name, (default, description) in {**ARGUMENTS, **PARAMETERS}.items()
    ]
    executor = Node(
        executable=LaunchConfiguration('executable'),
        arguments=['ros-node'],
        name=LaunchConfiguration('name'),
        namespace=LaunchConfiguration('namespace'),
        parameters=[{
            name: ParameterValue(LaunchConfiguration(name), value_type=type(default))
            for name, (default, _) in PARAMETERS.items()
        }],
        output='screen',
        # Stopping a robot may take the whole grace period, and cleanups come on top of it.
        sigterm_timeout='30',
    )
    return LaunchDescription([*declarations, executor])
