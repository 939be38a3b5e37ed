cmake_minimum_required(VERSION 3.18)
project(missiontree_nav2 NONE)

find_package(ament_cmake REQUIRED)

# A launch file's PATH may lack the Node that rclnodejs was installed with, so the executable names it.
find_program(NODE node REQUIRED)
get_filename_component(MISSIONTREE "${CMAKE_CURRENT_SOURCE_DIR}/../../../dist/cli/main.js" REALPATH)
if(NOT EXISTS "${MISSIONTREE}")
  message(FATAL_ERROR "Build this package where npm has put it: colcon build --base-paths node_modules/missiontree/src/ros/nav2_package")
endif()

configure_file(navigator.in navigator @ONLY)
install(PROGRAMS "${CMAKE_CURRENT_BINARY_DIR}/navigator" DESTINATION lib/${PROJECT_NAME})
install(DIRECTORY launch DESTINATION share/${PROJECT_NAME})

ament_package()
