// docs/how-to/keep-your-cpp-nodes.md builds and runs this.
#include <iomanip>
#include <iostream>
#include <missiontree/serve.hpp>
#include <string>

/** Stands in for your driver. */
struct Robot {
  double odometer = 0;
  double clearance = 2;
  bool motor = false;
};

class Drive : public BT::StatefulActionNode {
 public:
  Drive(const std::string& name, const BT::NodeConfiguration& config, Robot& robot)
      : StatefulActionNode(name, config), robot_(robot) {}

  static BT::PortsList providedPorts() { return {BT::InputPort<double>("metres")}; }

  BT::NodeStatus onStart() override {
    goal_ = robot_.odometer + getInput<double>("metres").value();
    robot_.motor = true;
    return BT::NodeStatus::RUNNING;
  }

  BT::NodeStatus onRunning() override {
    robot_.odometer += 0.05;
    if (robot_.odometer < goal_) return BT::NodeStatus::RUNNING;
    onHalted();
    return BT::NodeStatus::SUCCESS;
  }

  void onHalted() override {
    robot_.motor = false;
    std::cout << "Stopped at " << std::fixed << std::setprecision(2) << robot_.odometer << " m.\n";
  }

 private:
  Robot& robot_;
  double goal_ = 0;
};

int main() {
  Robot robot;
  BT::BehaviorTreeFactory factory;
  factory.registerBuilder<Drive>("Drive", [&](const std::string& name, const BT::NodeConfiguration& config) {
    return std::make_unique<Drive>(name, config, robot);
  });
  factory.registerSimpleCondition("IsPathClear", [&](BT::TreeNode&) {
    return robot.clearance >= 0.5 ? BT::NodeStatus::SUCCESS : BT::NodeStatus::FAILURE;
  });
  factory.registerSimpleAction("Grasp",
                               [](BT::TreeNode& node) {
                                 node.setOutput("width", 0.04);
                                 return BT::NodeStatus::SUCCESS;
                               },
                               {BT::InputPort<double>("force"), BT::OutputPort<double>("width")});

  // In place of: factory.createTreeFromFile("fetch.xml").tickWhileRunning();
  return missiontree::serve(factory);
}
