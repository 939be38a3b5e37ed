// Blackboard values as JSON, and back.
#pragma once

#include <cxxabi.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <typeindex>
#include <utility>
#include <vector>

#include "btcpp.hpp"

namespace missiontree::detail {

struct Converter {
  std::type_index type;
  std::string name;
  std::function<Json(const BT::Any&)> toJson;
  std::function<BT::Any(const Json&)> fromJson;
};

template <typename T, typename ToJson, typename FromJson>
Converter converterOf(std::string name, ToJson toJson, FromJson fromJson) {
  return {typeid(T), std::move(name), [toJson](const BT::Any& value) -> Json { return toJson(value.cast<T>()); },
          [fromJson](const Json& json) { return BT::Any(T(fromJson(json))); }};
}

template <typename T>
Converter converterOf(std::string name) {
  return converterOf<T>(
      std::move(name), [](const T& value) { return Json(value); }, [](const Json& json) { return json.get<T>(); });
}

/** A list, or BehaviorTree.CPP's `SharedQueue`. nlohmann would round a number that does not fit an item. */
template <typename Item>
void addLists(std::vector<Converter>& list, const std::string& name) {
  using Queue = std::shared_ptr<std::deque<Item>>;
  const auto items = [](const Json& json) {
    auto read = json.get<std::vector<Item>>();
    if (std::is_integral_v<Item> && Json(read) != json) throw std::range_error("An item is not a whole number.");
    return read;
  };
  list.push_back(converterOf<std::vector<Item>>(
      name, [](const std::vector<Item>& values) { return Json(values); }, items));
  list.push_back(converterOf<Queue>(
      name, [](const Queue& queue) { return queue ? Json(*queue) : Json::array(); },
      [items](const Json& json) {
        const auto read = items(json);
        return std::make_shared<std::deque<Item>>(read.begin(), read.end());
      }));
}

/** A value of no known type goes to the first of these that takes it. */
inline std::vector<Converter>& converters() {
  static std::vector<Converter> all = [] {
    std::vector<Converter> list;
    addLists<double>(list, "number[]");
    addLists<int>(list, "integer[]");
    addLists<std::string>(list, "string[]");
    addLists<bool>(list, "boolean[]");
    return list;
  }();
  return all;
}

inline const Converter* converterFor(std::type_index type) {
  const auto& all = converters();
  const auto found = std::find_if(all.begin(), all.end(), [&](const Converter& each) { return each.type == type; });
  return found == all.end() ? nullptr : &*found;
}

template <typename... Types>
bool isOneOf(std::type_index type) {
  return ((type == typeid(Types)) || ...);
}

inline std::string nameInCpp(std::type_index type) {
  const std::unique_ptr<char, void (*)(void*)> name(abi::__cxa_demangle(type.name(), nullptr, nullptr, nullptr),
                                                    std::free);
  return name ? name.get() : type.name();
}

/** The executor's name for a type that it shares, and otherwise the type's name in C++. */
inline std::string nameOf(const PortType& type) {
  if (!type) return "any";
  if (isOneOf<bool>(*type)) return "boolean";
  if (isOneOf<std::string>(*type)) return "string";
  if (isOneOf<double, float>(*type)) return "number";
  if (isOneOf<std::int8_t, std::int16_t, std::int32_t, std::int64_t, std::uint8_t, std::uint16_t, std::uint32_t,
              std::uint64_t>(*type)) {
    return "integer";
  }
  const Converter* converter = converterFor(*type);
  return converter ? converter->name : nameInCpp(*type);
}

inline bool isScalar(const BT::Any& value) { return value.isNumber() || value.isString(); }

template <typename Integer>
Json integerToJson(Integer value) {
  constexpr double kFirstInexact = 9007199254740992.0;
  if (std::abs(static_cast<double>(value)) < kFirstInexact) return value;
  return {{"$integer", std::to_string(value)}};
}

inline Json numberToJson(double value) {
  if (std::isfinite(value)) return value;
  if (std::isnan(value)) return {{"$number", "NaN"}};
  return {{"$number", value > 0 ? "Infinity" : "-Infinity"}};
}

/** Null for an empty value, and nothing for one that only C++ can hold. */
inline std::optional<Json> toJson(const BT::Any& value) {
  const auto some = [](Json json) { return std::optional<Json>(std::in_place, std::move(json)); };
  if (value.empty()) return some(nullptr);
  const std::type_index stored = value.castedType();
  if (value.isString()) return some(value.cast<std::string>());
  if (isOneOf<bool>(value.type())) return some(value.cast<std::int64_t>() != 0);
  if (isOneOf<std::int64_t>(stored)) return some(integerToJson(value.cast<std::int64_t>()));
  if (isOneOf<std::uint64_t>(stored)) return some(integerToJson(value.cast<std::uint64_t>()));
  if (isOneOf<double>(stored)) return some(numberToJson(value.cast<double>()));
  const Converter* converter = converterFor(stored);
  return converter ? some(converter->toJson(value)) : exportRegistered(value);
}

inline BT::Any numberFromJson(const Json& json, const PortType& wanted) {
  const double number = json.is_number() ? json.get<double>() : std::stod(json.at("$number").get<std::string>());
  // BehaviorTree.CPP refuses to cast a double to a float that is not exactly equal.
  if (wanted && isOneOf<float>(*wanted)) return BT::Any(static_cast<float>(number));
  const bool isWhole = json.is_number_integer() && !(wanted && isOneOf<double>(*wanted));
  return isWhole ? BT::Any(json.get<std::int64_t>()) : BT::Any(number);
}

inline BT::Any structureFromJson(const Json& json, const PortType& wanted) {
  if (const Converter* converter = wanted ? converterFor(*wanted) : nullptr) return converter->fromJson(json);
  if (BT::Any registered = importRegistered(json, wanted); !registered.empty()) return registered;
  if (!wanted) {
    for (const Converter& converter : converters()) {
      try {
        return converter.fromJson(json);
      } catch (const std::exception&) {
        continue;
      }
    }
  }
  throw std::invalid_argument("The type has no JSON converter. Register one, or write the value as text.");
}

/** Throws if the value does not fit. Text stays text, since `getInput` converts it. */
inline BT::Any fromJson(const Json& json, const PortType& wanted) {
  if (json.is_null()) return {};
  if (json.is_string()) return BT::Any(json.get<std::string>());
  if (json.is_boolean()) return BT::Any(json.get<bool>());
  if (json.contains("$integer")) {
    const auto digits = json["$integer"].get<std::string>();
    return digits.at(0) == '-' ? BT::Any(std::int64_t{std::stoll(digits)}) : BT::Any(std::uint64_t{std::stoull(digits)});
  }
  if (!json.is_number() && !json.contains("$number")) return structureFromJson(json, wanted);
  const Converter* converter = wanted ? converterFor(*wanted) : nullptr;
  return converter ? converter->fromJson(json) : numberFromJson(json, wanted);
}

}  // namespace missiontree::detail
