#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "btcpp.hpp"
#include "fiber.hpp"

namespace missiontree::detail {

/**
 * The children of a C++ control or decorator, which live in the executor. The parent's tick runs on a fiber. When it
 * ticks a child the fiber is suspended, and other requests can be served until the child's status arrives.
 */
class Children {
 public:
  Children(BT::TreeNode& parent, const Json& names) {
    for (const Json& name : names) {
      proxies_.push_back(std::make_unique<Proxy>(name.get<std::string>(), *this, proxies_.size()));
      if (auto* control = dynamic_cast<BT::ControlNode*>(&parent)) control->addChild(proxies_.back().get());
      if (auto* decorator = dynamic_cast<BT::DecoratorNode*>(&parent)) decorator->setChild(proxies_.back().get());
    }
  }

  bool isWaiting() const { return fiber_.isSuspended(); }

  void startTick(std::function<void()> tickParent) { fiber_.start(std::move(tickParent)); }

  void goOn(const std::string& childStatus) {
    answer_ = childStatus;
    fiber_.resume();
  }

  /** Unwinds a tick that waits for a child. */
  void abandonTick() {
    try {
      while (isWaiting()) goOn("");
    } catch (const Abandoned&) {
      return;
    }
  }

  /** Adds which children the parent has halted or reset, and which it wants ticked. */
  void report(Json& reply) {
    for (std::size_t index = 0; index < proxies_.size(); index++) {
      if (proxies_[index]->takeReset()) reply["reset"].push_back(index);
    }
    if (isWaiting()) reply["tick"] = wanted_;
  }

  /** The executor halts the running children of a parent that ends, and all of one that is halted. */
  void reset(bool onlyRunning) {
    for (const auto& proxy : proxies_) {
      if (!onlyRunning || proxy->status() == BT::NodeStatus::RUNNING) AsParent::reset(*proxy);
    }
  }

 private:
  /** Not a `std::exception`, so that a control's own handlers let it pass. */
  struct Abandoned {};

  class Proxy : public BT::ActionNodeBase {
   public:
    Proxy(const std::string& name, Children& owner, std::size_t index)
        : BT::ActionNodeBase(name, {}), owner_(owner), index_(index) {}

    bool takeReset() { return status() == BT::NodeStatus::IDLE && std::exchange(wasTicked_, false); }

    void halt() override { resetStatus(); }

   private:
    BT::NodeStatus tick() override {
      owner_.wanted_ = index_;
      owner_.fiber_.suspend();
      wasTicked_ = true;
      if (owner_.answer_.empty()) throw Abandoned();
      if (owner_.answer_ == "SKIPPED") resetStatus();
      return BT::convertFromString<BT::NodeStatus>(owner_.answer_);
    }

    Children& owner_;
    std::size_t index_;
    bool wasTicked_ = false;
  };

  std::vector<std::unique_ptr<Proxy>> proxies_;
  Fiber fiber_;
  std::size_t wanted_ = 0;
  std::string answer_;
};

}  // namespace missiontree::detail
