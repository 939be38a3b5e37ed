#pragma once

#include <memory>
#include <missiontree/share.hpp>

namespace missiontree {

/**
 * Puts on the blackboard what Nav2's bt_navigator gives its nodes, and shares poses and paths with missiontree's.
 * ROS runs for as long as the result is kept.
 */
std::shared_ptr<void> provideForNav2(int argc, char** argv, BT::Blackboard& blackboard);

}  // namespace missiontree
