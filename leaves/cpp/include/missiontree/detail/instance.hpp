#pragma once

#include <atomic>
#include <memory>
#include <set>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "children.hpp"
#include "scope.hpp"

namespace missiontree::detail {

/** A key's value does not fit the port that reads it. */
struct BadInput : std::invalid_argument {
  using std::invalid_argument::invalid_argument;
};

/** One C++ node of one mission. */
class Instance {
 public:
  Instance(const BT::BehaviorTreeFactory& factory, Scope& scope, const Json& request) : scope_(scope) {
    const auto type = request.at("type").get<std::string>();
    NodeConfig config;
    config.blackboard = scope.board();
    identify(config, factory, request);
    for (const auto& [name, port] : factory.manifests().at(type).ports) bind(name, port, request, config);
    for (const Input& input : inputs_) scope_.fit(input.key, input.type);
    node_ = factory.instantiateTreeNode(request.at("name").get<std::string>(), type, config);
    if (request.contains("children")) children_ = std::make_unique<Children>(*node_, request["children"]);
  }

  BT::TreeNode& node() { return *node_; }

  Scope& scope() { return scope_; }

  /** Whether a tick runs it again although it has ended and nothing has reset it. */
  bool restarts() const { return dynamic_cast<const BT::SyncActionNode*>(node_.get()) != nullptr; }

  void tick(bool isFresh, Json& reply) {
    fitInputs();
    if (isFresh) AsParent::reset(*node_);
    // A thread that throws leaves its node IDLE, and the tick that reports that would first start a second thread.
    if (isRunning_ && node_->status() == BT::NodeStatus::IDLE && dynamic_cast<ThreadedAction*>(node_.get())) {
      AsParent::markRunning(*node_);
    }
    isRunning_ = true;
    if (children_) {
      children_->startTick([this] { status_ = node_->executeTick(); });
    } else {
      status_ = node_->executeTick();
    }
    report(reply);
  }

  void goOn(const std::string& childStatus, Json& reply) {
    if (!children_ || !children_->isWaiting()) throw std::logic_error("The node has asked for no tick.");
    children_->goOn(childStatus);
    report(reply);
  }

  void halt() {
    if (!isRunning_.exchange(false)) return;
    if (children_) children_->abandonTick();
    if (children_ || node_->status() == BT::NodeStatus::RUNNING) detail::halt(*node_);
    AsParent::reset(*node_);
    if (children_) children_->reset(false);
  }

  void collectWrites(Json& reply) { scope_.collectWrites(suspects_, reply); }

 private:
  struct Input {
    std::string port;
    std::string key;
    PortType type;
  };

  void bind(const std::string& name, const BT::PortInfo& port, const Json& request, NodeConfig& config) {
    const bool reads = port.direction() != BT::PortDirection::OUTPUT;
    const bool writes = port.direction() != BT::PortDirection::INPUT;
    const Json& keys = request.at("portKeys");
    if (keys.contains(name)) {
      const auto key = keys[name].get<std::string>();
      scope_.declare(key);
      if (reads) {
        config.input_ports[name] = "{" + key + "}";
        inputs_.push_back({name, key, typeOf(port)});
      }
      if (writes) config.output_ports[name] = "{" + key + "}";
      // A value that is changed through a reference, and any in version 3, does not count as written.
      if (writes && (reads || !kCountsWrites)) suspects_.insert(key);
    } else if (reads && request.at("literals").contains(name)) {
      config.input_ports[name] = request["literals"][name].get<std::string>();
    } else if (reads && !defaultOf(port).empty()) {
      config.input_ports[name] = defaultOf(port);
    }
  }

  void fitInputs() {
    for (const auto& [port, key, type] : inputs_) {
      const std::string& problem = scope_.fit(key, type);
      if (problem.empty()) continue;
      throw BadInput("The port \"" + port + "\" cannot use the key \"" + key + "\" as " + nameOf(type) + ". " + problem);
    }
  }

  void report(Json& reply) {
    if (!children_ || !children_->isWaiting()) {
      if (status_ == BT::NodeStatus::IDLE) throw std::logic_error("It returned IDLE.");
      isRunning_ = status_ == BT::NodeStatus::RUNNING;
      reply["status"] = BT::toStr(status_);
      if (children_ && !isRunning_) children_->reset(true);
    }
    if (children_) children_->report(reply);
  }

  Scope& scope_;
  std::vector<Input> inputs_;
  std::set<std::string> suspects_;
  // Before the node, whose destructor may still use its children.
  std::unique_ptr<Children> children_;
  std::unique_ptr<BT::TreeNode> node_;
  BT::NodeStatus status_ = BT::NodeStatus::IDLE;
  std::atomic<bool> isRunning_ = false;
};

}  // namespace missiontree::detail
