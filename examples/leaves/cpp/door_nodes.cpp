// A plugin library as BehaviorTree.CPP loads it. It knows nothing of missiontree.
#if __has_include(<behaviortree_cpp/bt_factory.h>)
#include <behaviortree_cpp/bt_factory.h>
#else
#include <behaviortree_cpp_v3/bt_factory.h>
#endif

#include <iostream>

BT_REGISTER_NODES(factory) {
  factory.registerSimpleAction("OpenDoor", [](BT::TreeNode&) {
    std::cout << "The door is open.\n";
    return BT::NodeStatus::SUCCESS;
  });
}
