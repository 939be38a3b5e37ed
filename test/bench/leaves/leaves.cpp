#include <missiontree/serve.hpp>
#include <string>

class Busy : public BT::StatefulActionNode {
 public:
  Busy(const std::string& name, const BT::NodeConfiguration& config) : StatefulActionNode(name, config) {}
  static BT::PortsList providedPorts() { return {}; }
  BT::NodeStatus onStart() override { return BT::NodeStatus::RUNNING; }
  BT::NodeStatus onRunning() override { return BT::NodeStatus::RUNNING; }
  void onHalted() override {}
};

int main() {
  BT::BehaviorTreeFactory factory;
  factory.registerSimpleCondition("Yes", [](BT::TreeNode&) { return BT::NodeStatus::SUCCESS; });
  factory.registerNodeType<Busy>("Busy");
  factory.registerSimpleAction("AddOne",
                               [](BT::TreeNode& node) {
                                 node.setOutput("result", node.getInput<double>("value").value() + 1);
                                 return BT::NodeStatus::SUCCESS;
                               },
                               {BT::InputPort<double>("value"), BT::OutputPort<double>("result")});
  return missiontree::serve(factory);
}
