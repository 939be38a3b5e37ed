cmake_minimum_required(VERSION 3.16)
project(robot LANGUAGES C CXX)

# In your project: add_subdirectory(node_modules/missiontree/leaves/cpp missiontree)
add_subdirectory(../../../leaves/cpp missiontree)
add_executable(robot robot.cpp)
target_link_libraries(robot missiontree::leaves)

# It is linked to missiontree::leaves only to get whichever version of BehaviorTree.CPP that has found.
add_library(door_nodes SHARED door_nodes.cpp)
target_compile_definitions(door_nodes PRIVATE BT_PLUGIN_EXPORT)
target_link_libraries(door_nodes missiontree::leaves)
