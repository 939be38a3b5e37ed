#pragma once

#include <cstdint>
#include <iterator>
#include <map>
#include <set>
#include <stdexcept>
#include <string>
#include <utility>

#include "values.hpp"

namespace missiontree::detail {

/** The values of one mission that only C++ can hold. The executor has a number in the place of each. */
class Handles {
 public:
  explicit Handles(BT::Blackboard::Ptr served) : served_(std::move(served)) {}

  Json encode(const BT::Any& value) {
    if (auto json = toJson(value)) return std::move(*json);
    values_.emplace(++last_, value);
    return {{"$handle", last_}, {"type", nameOf(PortType(value.type()))}};
  }

  /** Throws if the value does not fit, or is gone. */
  BT::Any decode(const Json& json, const PortType& wanted) const {
    if (json.contains("$unshared")) throw std::invalid_argument(json["$unshared"].get<std::string>());
    if (json.contains("$served")) {
      BT::Any found;
      inspect(*served_, json["$served"].get<std::string>(), [&](const BT::Any& value, auto) { found = value; });
      return found;
    }
    if (!json.contains("$handle")) return fromJson(json, wanted);
    const auto found = values_.find(json["$handle"].get<std::uint64_t>());
    if (found == values_.end()) throw std::invalid_argument("Its value was freed when no key held it.");
    return found->second;
  }

  void keepOnly(const std::set<std::uint64_t>& kept) {
    for (auto each = values_.begin(); each != values_.end();) {
      each = kept.count(each->first) > 0 ? std::next(each) : values_.erase(each);
    }
  }

 private:
  BT::Blackboard::Ptr served_;
  std::map<std::uint64_t, BT::Any> values_;
  std::uint64_t last_ = 0;
};

}  // namespace missiontree::detail
