<?xml version="1.0"?>
<package format="3">
  <name>missiontree_nav2</name>
  <version>0.2.0</version>
  <description>The executable and the launch file with which missiontree takes the place of Nav2's bt_navigator.</description>
  <maintainer email="missiontree@example.org">missiontree</maintainer>
  <license>MIT</license>

  <buildtool_depend>ament_cmake</buildtool_depend>
  <exec_depend>bond</exec_depend>
  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>lifecycle_msgs</exec_depend>
  <exec_depend>nav2_msgs</exec_depend>
  <exec_depend>tf2_msgs</exec_depend>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
