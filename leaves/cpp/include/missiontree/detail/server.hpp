#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <functional>
#include <iostream>
#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "../options.hpp"
#include "announce.hpp"
#include "instance.hpp"
#include "pipes.hpp"
#include "served-values.hpp"

namespace missiontree::detail {

/** Answers the executor's requests. See docs/reference/leaf-protocol.md. */
class Server {
 public:
  Server(const BT::BehaviorTreeFactory& factory, BT::Blackboard::Ptr blackboard, Options options)
      : factory_(factory), served_(std::move(blackboard)), options_(std::move(options)) {}

  Json announce() const {
    Json values = Json::object();
    served_.forEach([&](const std::string& key, const Json& json) { values[key] = json; });
    return {{"protocol", 1},
            {"nodes", describeNodes(factory_, options_)},
            {"enums", enumsOf(factory_)},
            {"blackboard", values}};
  }

  Json answer(const Json& request) {
    Json reply = Json::object();
    if (auto error = attempt([&] { dispatch(request, reply); }); !error.is_null()) reply["error"] = std::move(error);
    return reply;
  }

  /** Another thread may call this while a call is stuck, so the node of that call comes last. */
  void haltAll() {
    std::vector<Node> nodes;
    {
      const std::lock_guard lock(nodesMutex_);
      for (const auto& entry : nodes_) nodes.push_back(entry.second);
    }
    std::stable_partition(nodes.begin(), nodes.end(), [&](const Node& node) { return node.instance.get() != called_; });
    for (const Node& node : nodes) haltAndLog(*node.instance);
  }

  void destroyAll() {
    while (!missions_.empty()) end(missions_.begin()->first);
  }

  /** For the user's code outside a request, which has nobody to throw to. */
  template <typename Work>
  static void runAndLog(const std::string& what, Work&& work) {
    if (const Json error = attempt(std::ref(work)); !error.is_null()) {
      std::cerr << what << " threw: " << error["message"].get<std::string>() << '\n';
    }
  }

 private:
  using Id = std::uint64_t;

  struct Mission {
    Handles handles;
    std::map<Id, Scope> scopes;
    std::uint64_t servedChanges;
  };

  struct Node {
    Id mission;
    std::shared_ptr<Instance> instance;
  };

  /** Gives what the work threw, as the protocol has it, or null. */
  template <typename Work>
  static Json attempt(Work work) {
    try {
      work();
      return nullptr;
    } catch (const BadInput& error) {
      return {{"code", "bad-input"}, {"message", error.what()}};
    } catch (const std::exception& error) {
      return {{"message", messageOf(error)}};
    } catch (...) {
      return {{"message", "It threw something that is not a std::exception."}};
    }
  }

  static void haltAndLog(Instance& instance) {
    runAndLog("The halt of " + instance.node().name(), [&] { instance.halt(); });
  }

  void dispatch(const Json& request, Json& reply) {
    const auto& op = request.at("op").get_ref<const std::string&>();
    if (op == "tick" || op == "answer" || op == "halt") {
      call(op, request, reply);
    } else if (op == "create") {
      create(request, reply);
    } else if (op == "convert") {
      const auto& ports = factory_.manifests().at(request.at("type").get<std::string>()).ports;
      convertLiteral(ports.at(request.at("port").get<std::string>()), request.at("text").get<std::string>(), reply);
    } else if (op == "keep") {
      keepOnly(request.at("mission"), request.at("nodes"), request.at("scopes"), request.at("handles"));
    } else if (op == "end") {
      end(request.at("mission").get<Id>());
    } else if (op != "ping") {
      throw std::invalid_argument("There is no request \"" + op + "\".");
    }
  }

  void create(const Json& request, Json& reply) {
    const auto id = request.at("mission").get<Id>();
    Mission& mission = missionOf(id);
    const auto placed =
        mission.scopes.try_emplace(request.at("scope").get<Id>(), mission.handles, request.at("isRoot").get<bool>());
    Scope& scope = placed.first->second;
    if (placed.second) {
      // Nodes ask any tree's blackboard for such things as their ROS node.
      served_.forEach([&](const std::string& key, const Json& json) {
        if (json.contains("$served")) scope.receive(key, json);
      });
    }
    receive(request, mission, scope, reply);
    auto instance = std::make_shared<Instance>(factory_, scope, request);
    if (options_.onCreate) options_.onCreate(instance->node());
    reply["restarts"] = instance->restarts();
    instance->collectWrites(reply);
    const std::lock_guard lock(nodesMutex_);
    nodes_[request.at("node").get<Id>()] = {id, std::move(instance)};
  }

  void call(const std::string& op, const Json& request, Json& reply) {
    const Node& node = nodes_.at(request.at("node").get<Id>());
    Instance& instance = *node.instance;
    called_ = &instance;
    receive(request, missions_.at(node.mission), instance.scope(), reply);
    Json error = attempt([&] {
      if (op == "tick") instance.tick(request.contains("fresh"), reply);
      if (op == "answer") instance.goOn(request.at("status").get<std::string>(), reply);
      if (op == "halt") instance.halt();
    });
    if (!error.is_null()) {
      const BT::TreeNode& thrower = instance.node();
      error["place"] = nameInCpp(typeid(thrower));
      if (op == "halt" || !attempt([&] { instance.halt(); }).is_null()) error["code"] = "unknown-outcome";
      reply["error"] = std::move(error);
    }
    instance.collectWrites(reply);
    if (Pipes::hasPrinted()) reply["printed"] = true;
  }

  /** Takes in what the executor and the program have written. */
  void receive(const Json& request, Mission& mission, Scope& scope, Json& reply) {
    if (const auto values = request.find("values"); values != request.end()) {
      for (const auto& item : values->items()) scope.receive(item.key(), item.value());
    }
    served_.forEachChange(mission.servedChanges, [&](const std::string& key, const Json& json) {
      const std::string name = scope.isRoot() ? key : "@" + key;
      scope.receive(name, json);
      reply["writes"][name] = json;
    });
  }

  Mission& missionOf(Id id) { return missions_.try_emplace(id, Mission{Handles(served_.board()), {}, 0}).first->second; }

  /** Destroys a mission's other nodes and values, and the blackboards of other trees. */
  void keepOnly(Id id, const std::set<Id>& nodes, const std::set<Id>& scopes, const std::set<Id>& handles) {
    std::vector<std::shared_ptr<Instance>> dropped;
    {
      const std::lock_guard lock(nodesMutex_);
      for (auto each = nodes_.begin(); each != nodes_.end();) {
        const bool isKept = each->second.mission != id || nodes.count(each->first) > 0;
        if (!isKept) dropped.push_back(each->second.instance);
        each = isKept ? std::next(each) : nodes_.erase(each);
      }
    }
    for (const auto& instance : dropped) haltAndLog(*instance);
    dropped.clear();
    Mission& mission = missionOf(id);
    mission.handles.keepOnly(handles);
    for (auto each = mission.scopes.begin(); each != mission.scopes.end();) {
      each = scopes.count(each->first) > 0 ? std::next(each) : mission.scopes.erase(each);
    }
  }

  void end(Id mission) {
    keepOnly(mission, {}, {}, {});
    missions_.erase(mission);
  }

  const BT::BehaviorTreeFactory& factory_;
  ServedValues served_;
  Options options_;
  std::map<Id, Mission> missions_;
  /** Held to change `nodes_`, and by `haltAll` to read it. */
  std::mutex nodesMutex_;
  std::map<Id, Node> nodes_;
  std::atomic<const Instance*> called_ = nullptr;
};

}  // namespace missiontree::detail
