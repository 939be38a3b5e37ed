cmake_minimum_required(VERSION 3.16)
project(bench_leaves LANGUAGES C CXX)

add_subdirectory(../../../leaves/cpp missiontree)
add_executable(leaves leaves.cpp)
target_link_libraries(leaves missiontree::leaves)
add_executable(echo echo.cpp)
