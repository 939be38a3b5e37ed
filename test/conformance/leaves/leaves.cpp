// The four leaves of the recorded traces. What they did is printed.
#include <iostream>
#include <missiontree/serve.hpp>
#include <string>

namespace {

BT::NodeStatus nextStatus(const BT::TreeNode& node, std::size_t& calls, char mark) {
  const auto plan = node.getInput<std::string>("plan").value();
  const char letter = plan[calls++ % plan.size()];
  std::cout << node.name() << mark << letter << '\n';
  if (letter == 'R') return BT::NodeStatus::RUNNING;
  return letter == 'S' ? BT::NodeStatus::SUCCESS : BT::NodeStatus::FAILURE;
}

class Act : public BT::StatefulActionNode {
 public:
  Act(const std::string& name, const BT::NodeConfiguration& config) : StatefulActionNode(name, config) {}
  static BT::PortsList providedPorts() { return {BT::InputPort<std::string>("plan")}; }
  BT::NodeStatus onStart() override { return nextStatus(*this, calls_, '+'); }
  BT::NodeStatus onRunning() override { return nextStatus(*this, calls_, '.'); }
  void onHalted() override { std::cout << name() << "!\n"; }

 private:
  std::size_t calls_ = 0;
};

class Cond : public BT::ConditionNode {
 public:
  Cond(const std::string& name, const BT::NodeConfiguration& config) : ConditionNode(name, config) {}
  static BT::PortsList providedPorts() { return {BT::InputPort<std::string>("plan")}; }
  BT::NodeStatus tick() override { return nextStatus(*this, calls_, '?'); }

 private:
  std::size_t calls_ = 0;
};

BT::NodeStatus get(const BT::TreeNode& node) {
  if (const auto value = node.getInput<double>("value")) {
    std::cout << node.name() << '=' << *value + 0.0 << '\n';
  } else {
    std::cout << node.name() << "=unset\n";
  }
  return BT::NodeStatus::SUCCESS;
}

BT::NodeStatus put(BT::TreeNode& node) {
  node.setOutput("out", node.getInput<double>("value").value());
  return BT::NodeStatus::SUCCESS;
}

}  // namespace

int main() {
  BT::BehaviorTreeFactory factory;
  factory.registerNodeType<Act>("Act");
  factory.registerNodeType<Cond>("Cond");
  factory.registerSimpleAction("Get", get, {BT::InputPort<double>("value")});
  factory.registerSimpleAction("Put", put, {BT::InputPort<double>("value"), BT::OutputPort<double>("out")});
  return missiontree::serve(factory);
}
