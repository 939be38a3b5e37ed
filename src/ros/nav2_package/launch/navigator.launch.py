"""Starts missiontree as bt_navigator. Nav2's lifecycle manager configures and activates it."""

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterFile, ParameterValue


def generate_launch_description() -> LaunchDescription:
    navigator = Node(
        package='missiontree_nav2',
        executable='navigator',
        name='bt_navigator',
        namespace=LaunchConfiguration('namespace'),
        parameters=[
            ParameterFile(LaunchConfiguration('params_file'), allow_substs=True),
            {'use_sim_time': ParameterValue(LaunchConfiguration('use_sim_time'), value_type=bool)},
        ],
        remappings=[('/tf', 'tf'), ('/tf_static', 'tf_static')],
        output='screen',
        # Stopping a robot may take the whole grace period, and cleanups come on top of it.
        sigterm_timeout='30',
    )
    return LaunchDescription([
        DeclareLaunchArgument('params_file', description="Nav2's parameter file."),
        DeclareLaunchArgument('namespace', default_value='', description="The robot's namespace."),
        DeclareLaunchArgument('use_sim_time', default_value='false', description='Whether time is that of /clock.'),
        navigator,
    ])
