cmake_minimum_required(VERSION 3.16)
project(robot LANGUAGES C CXX)

# In your project: add_subdirectory(node_modules/missiontree/leaves/cpp missiontree)
add_subdirectory(../../../leaves/cpp missiontree)
add_executable(robot robot.cpp)
target_link_libraries(robot missiontree::leaves)
