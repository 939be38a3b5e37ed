// All that differs between BehaviorTree.CPP 4 and 3.8.
#pragma once

// Only version 3 has the guard BLACKBOARD_H, so a program that includes it first gets it even if both are installed.
#if !defined(MISSIONTREE_BTCPP_V3) && (defined(BLACKBOARD_H) || !__has_include(<behaviortree_cpp/bt_factory.h>))
#define MISSIONTREE_BTCPP_V3
#endif

#ifdef MISSIONTREE_BTCPP_V3
#include <behaviortree_cpp_v3/bt_factory.h>

#include <nlohmann/json.hpp>
#else
#include <behaviortree_cpp/bt_factory.h>
#include <behaviortree_cpp/json_export.h>
#endif

#include <chrono>
#include <cstdint>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <typeindex>

namespace missiontree::detail {

using Json = nlohmann::json;
/** Empty for a port that takes any type. */
using PortType = std::optional<std::type_index>;

/** Reaches what BehaviorTree.CPP lets only a node's parent do. It is never instantiated. */
struct AsParent : BT::TreeNode {
  static void reset(BT::TreeNode& node) { (node.*&AsParent::resetStatus)(); }
  static void markRunning(BT::TreeNode& node) { (node.*&AsParent::setStatus)(BT::NodeStatus::RUNNING); }
};

#ifdef MISSIONTREE_BTCPP_V3

using NodeConfig = BT::NodeConfiguration;
using ThreadedAction = BT::AsyncActionNode;
inline constexpr bool kCountsWrites = false;

inline void halt(BT::TreeNode& node) { node.halt(); }

inline PortType typeOf(const BT::PortInfo& port) { return port.type() ? PortType(*port.type()) : std::nullopt; }

inline std::string defaultOf(const BT::PortInfo& port) { return port.defaultValue(); }

inline std::string descriptionOf(const BT::TreeNodeManifest& manifest) { return manifest.description; }

inline std::map<std::string, int> enumsOf(const BT::BehaviorTreeFactory& /*factory*/) { return {}; }

inline std::string messageOf(const std::exception& error) { return error.what(); }

inline void identify(NodeConfig& /*config*/, const BT::BehaviorTreeFactory& /*factory*/, const Json& /*request*/) {}

inline std::optional<Json> exportRegistered(const BT::Any& /*value*/) { return std::nullopt; }

inline BT::Any importRegistered(const Json& /*json*/, const PortType& /*wanted*/) { return {}; }

/** Calls `look(value, writes)` under the entry's lock, if there is an entry. */
template <typename Look>
void inspect(BT::Blackboard& board, const std::string& key, Look look) {
  const std::lock_guard lock(board.entryMutex());
  if (const BT::Any* value = board.getAny(key)) look(*value, std::uint64_t{0});
}

/** Writes a value of any type, whatever the entry held before. Gives the entry's count of writes. */
inline std::uint64_t overwrite(BT::Blackboard& board, const std::string& key, const BT::Any& value) {
  const std::lock_guard lock(board.entryMutex());
  if (board.getAny(key) == nullptr) board.createEntry(key, BT::PortInfo());
  *board.getAny(key) = value;
  return 0;
}

#else

using NodeConfig = BT::NodeConfig;
using ThreadedAction = BT::ThreadedAction;
inline constexpr bool kCountsWrites = true;

inline void halt(BT::TreeNode& node) { node.haltNode(); }

inline PortType typeOf(const BT::PortInfo& port) {
  return port.isStronglyTyped() ? PortType(port.type()) : std::nullopt;
}

inline std::string defaultOf(const BT::PortInfo& port) { return port.defaultValueString(); }

inline std::string descriptionOf(const BT::TreeNodeManifest& manifest) {
  for (const auto& [key, value] : manifest.metadata) {
    if (key == "description") return value;
  }
  return {};
}

/** The factory shows its enums only to the nodes that it makes. */
inline std::map<std::string, int> enumsOf(const BT::BehaviorTreeFactory& factory) {
  const std::unique_ptr<const BT::TreeNode> node = factory.instantiateTreeNode("", "Sequence", {});
  return {node->config().enums->begin(), node->config().enums->end()};
}

/** Later releases wrap what a node throws in an exception that names the node, which the executor does itself. */
inline std::string messageOf(const std::exception& error) {
  const std::string text = error.what();
  const auto end = text.find("]: ");
  return text.rfind("Exception in node '", 0) == 0 && end != std::string::npos ? text.substr(end + 3) : text;
}

inline void identify(NodeConfig& config, const BT::BehaviorTreeFactory& factory, const Json& request) {
  config.manifest = &factory.manifests().at(request.at("type").get<std::string>());
  config.uid = request.at("uid").get<std::uint16_t>();
  config.path = request.at("path").get<std::string>();
#if __has_include(<behaviortree_cpp/utils/polymorphic_cast_registry.hpp>)
  config.blackboard->setPolymorphicCastRegistry(factory.polymorphicCastRegistryPtr());
#endif
}

inline std::optional<Json> exportRegistered(const BT::Any& value) {
  Json json;
  return BT::JsonExporter::get().toJson(value, json) ? std::optional<Json>(std::in_place, json) : std::nullopt;
}

/** Empty if no registered type takes it. */
inline BT::Any importRegistered(const Json& json, const PortType& wanted) {
  const auto& exporter = BT::JsonExporter::get();
  auto entry = wanted ? exporter.fromJson(json, *wanted) : exporter.fromJson(json);
  if (!entry && wanted) entry = exporter.fromJson(json);
  return entry ? entry->first : BT::Any();
}

/** Calls `look(value, writes)` under the entry's lock, if there is an entry. */
template <typename Look>
void inspect(BT::Blackboard& board, const std::string& key, Look look) {
  if (const auto entry = board.getEntry(key)) {
    const std::lock_guard lock(entry->entry_mutex);
    look(entry->value, entry->sequence_id);
  }
}

/** Writes a value of any type, whatever the entry held before. Gives the entry's count of writes. */
inline std::uint64_t overwrite(BT::Blackboard& board, const std::string& key, const BT::Any& value) {
  if (!board.getEntry(key)) board.createEntry(key, BT::TypeInfo());
  const auto entry = board.getEntry(key);
  const std::lock_guard lock(entry->entry_mutex);
  entry->value = value;
  entry->info = BT::TypeInfo();
  if (value.empty()) return entry->sequence_id;
  entry->stamp = std::chrono::steady_clock::now().time_since_epoch();
  return ++entry->sequence_id;
}

#endif

}  // namespace missiontree::detail
