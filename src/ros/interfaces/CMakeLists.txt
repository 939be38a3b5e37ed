cmake_minimum_required(VERSION 3.8)
project(missiontree_interfaces)

find_package(ament_cmake REQUIRED)
find_package(action_msgs REQUIRED)
find_package(builtin_interfaces REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(std_msgs REQUIRED)

rosidl_generate_interfaces(${PROJECT_NAME}
  action/ExecuteMission.action
  action/RequestAssistance.action
  msg/Diagnostic.msg
  msg/ExecutorStatus.msg
  msg/Failure.msg
  msg/Inbox.msg
  msg/InboxItem.msg
  msg/MissionPlan.msg
  msg/MissionState.msg
  msg/RunningLeaf.msg
  msg/TaskLevel.msg
  msg/TraceEntry.msg
  msg/Transition.msg
  msg/TransitionLog.msg
  srv/Answer.srv
  srv/CheckMission.srv
  srv/ControlMission.srv
  srv/ListMissions.srv
  srv/Unblock.srv
  DEPENDENCIES action_msgs builtin_interfaces std_msgs
)

install(DIRECTORY launch DESTINATION share/${PROJECT_NAME})

ament_export_dependencies(rosidl_default_runtime)
ament_package()
