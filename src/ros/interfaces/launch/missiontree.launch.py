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
    'config': ('', 'A missiontree.yaml.'),
    'autostart': ('true', 'Whether the node configures and activates itself.'),
    'use_sim_time': ('false', 'Whether missions run on the time of /clock.'),
}


def generate_launch_description():
    declarations = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, (default, description) in ARGUMENTS.items()
    ]
    executor = Node(
        executable=LaunchConfiguration('executable'),
        arguments=['ros-node'],
        name=LaunchConfiguration('name'),
        namespace=LaunchConfiguration('namespace'),
        parameters=[{
            'config': ParameterValue(LaunchConfiguration('config'), value_type=str),
            'autostart': ParameterValue(LaunchConfiguration('autostart'), value_type=bool),
            'use_sim_time': ParameterValue(LaunchConfiguration('use_sim_time'), value_type=bool),
        }],
        output='screen',
        # Stopping a robot may take the whole grace period, and cleanups come on top of it.
        sigterm_timeout='30',
    )
    return LaunchDescription([*declarations, executor])
