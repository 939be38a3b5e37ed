#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "detail/btcpp.hpp"

namespace missiontree {

/** What missiontree can know about a type of node and BehaviorTree.CPP has no word for. */
struct Traits {
  /** The things that an action moves. It holds them until it has stopped. `{port}` stands for that input's value. */
  std::vector<std::string> claims;
  /** Whether starting it again does no harm. A pause then halts an action, and a resume or a restart begins it anew. */
  bool repeatable = false;
  /** How long one call of it may take before the program counts as hung. Zero keeps the defaults. */
  std::chrono::milliseconds timeout{0};
};

struct Options {
  /** By the ID that a node was registered with. */
  std::map<std::string, Traits> traits;
  /** Called with each new node, for nodes that need an `initialize(...)` after their constructor. */
  std::function<void(BT::TreeNode&)> onCreate;
  /** Called every 5 ms between the nodes' calls, in place of a loop that did more than tick: `rclcpp::spin_some`. */
  std::function<void()> spin;
};

}  // namespace missiontree
