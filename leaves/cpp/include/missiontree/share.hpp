#pragma once

#include <string>
#include <utility>

#include "detail/values.hpp"

namespace missiontree {

using Json = detail::Json;

/**
 * Lets scripts, other languages' nodes and the journal have the values of a type. Call it before `serve`. A type that
 * is registered with BehaviorTree.CPP 4's `JsonExporter` needs no call.
 *
 * @param name The type's name in messages and models.
 * @param toJson Takes a `const T&` and gives a `Json`.
 * @param fromJson Takes a `const Json&` and gives a `T`. It throws if the value does not fit.
 */
template <typename T, typename ToJson, typename FromJson>
void share(std::string name, ToJson toJson, FromJson fromJson) {
  detail::converters().push_back(detail::converterOf<T>(std::move(name), toJson, fromJson));
}

/** The same, for a type that has nlohmann's `to_json` and `from_json`. */
template <typename T>
void share(std::string name) {
  detail::converters().push_back(detail::converterOf<T>(std::move(name)));
}

}  // namespace missiontree
