// missiontree-plugins LIBRARY... [--ros-args ...]
// Serves the nodes of libraries that use BT_REGISTER_NODES. A bare name is looked up as Nav2 does it.
#include <iostream>
#include <memory>
#include <missiontree/serve.hpp>
#include <stdexcept>
#include <string>

#include "nav2.hpp"

namespace {

void load(BT::BehaviorTreeFactory& factory, const std::string& library) {
  const bool isBareName = library.find_first_of("/.") == std::string::npos;
  const auto before = factory.manifests().size();
  factory.registerFromPlugin(isBareName ? "lib" + library + ".so" : library);
  if (factory.manifests().size() == before) {
    throw std::invalid_argument(library + " registers no node. Compile it with -DBT_PLUGIN_EXPORT, and with the " +
                                "version of BehaviorTree.CPP that missiontree-plugins was built with.");
  }
}

}  // namespace

int main(int argc, char** argv) try {
  BT::BehaviorTreeFactory factory;
  int next = 1;
  for (; next < argc && std::string(argv[next]) != "--ros-args"; next++) load(factory, argv[next]);

  const auto blackboard = BT::Blackboard::create();
  std::shared_ptr<void> ros;
  if (next < argc) {
#ifdef MISSIONTREE_WITH_NAV2
    ros = missiontree::provideForNav2(argc, argv, *blackboard);
#else
    throw std::invalid_argument("This missiontree-plugins was built without Nav2. Source Nav2 and build it again.");
#endif
  }
  return missiontree::serve(factory, blackboard);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
