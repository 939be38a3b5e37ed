// What the executor is told about the types of node.
#pragma once

#include <map>
#include <stdexcept>
#include <string>

#include "../options.hpp"
#include "values.hpp"

namespace missiontree::detail {

inline Json describePort(const std::string& name, const BT::PortInfo& port) {
  static const std::map<BT::PortDirection, const char*> kDirections{
      {BT::PortDirection::INPUT, "input"}, {BT::PortDirection::OUTPUT, "output"}, {BT::PortDirection::INOUT, "inout"}};
  // Only the node's code knows whether it needs a value.
  Json json{{"name", name},     {"direction", kDirections.at(port.direction())}, {"type", nameOf(typeOf(port))},
            {"converts", true}, {"description", port.description()},             {"optional", true}};
  if (!defaultOf(port).empty()) json["default"] = defaultOf(port);
  return json;
}

inline Json describeNode(const BT::TreeNodeManifest& manifest, const Traits& traits) {
  static const std::map<BT::NodeType, const char*> kKinds{{BT::NodeType::ACTION, "polled"},
                                                          {BT::NodeType::CONDITION, "condition"},
                                                          {BT::NodeType::CONTROL, "control"},
                                                          {BT::NodeType::DECORATOR, "decorator"}};
  Json json{{"type", manifest.registration_ID},       {"kind", kKinds.at(manifest.type)},
            {"description", descriptionOf(manifest)}, {"ports", Json::array()},
            {"claims", traits.claims},                {"repeatable", traits.repeatable}};
  if (traits.timeout.count() > 0) json["timeoutMs"] = traits.timeout.count();
  for (const auto& [name, port] : std::map(manifest.ports.begin(), manifest.ports.end())) {
    json["ports"].push_back(describePort(name, port));
  }
  return json;
}

/** The user's types of node. The executor has the built-in ones itself. */
inline Json describeNodes(const BT::BehaviorTreeFactory& factory, const Options& options) {
  for (const auto& entry : options.traits) {
    if (factory.manifests().count(entry.first) > 0) continue;
    throw std::invalid_argument("The traits name \"" + entry.first + "\", which is not registered.");
  }
  Json nodes = Json::array();
  for (const auto& [type, manifest] : std::map(factory.manifests().begin(), factory.manifests().end())) {
    if (factory.builtinNodes().count(type) > 0) continue;
    const auto traits = options.traits.find(type);
    nodes.push_back(describeNode(manifest, traits == options.traits.end() ? Traits() : traits->second));
  }
  return nodes;
}

/** Tries a literal on a port's `convertFromString`, which throws if it is wrong. Adds the value, if it is a scalar. */
inline void convertLiteral(const BT::PortInfo& port, const std::string& text, Json& reply) {
  try {
    const BT::Any value = port.parseString(text);
    if (isScalar(value)) reply["value"] = *toJson(value);
  } catch (const BT::LogicError&) {
    // The port was declared where its type had no convertFromString. The node may still read it.
    return;
  } catch (const std::invalid_argument& error) {
    throw std::invalid_argument("\"" + text + "\" is not of the type " + nameOf(typeOf(port)) + " (" + error.what() + ").");
  }
}

}  // namespace missiontree::detail
