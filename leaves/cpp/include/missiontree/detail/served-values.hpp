#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <utility>

#include "values.hpp"

namespace missiontree::detail {

/** Follows the blackboard that the program gave to `serve`, which its own threads may go on writing. */
class ServedValues {
 public:
  explicit ServedValues(BT::Blackboard::Ptr board) : board_(std::move(board)) {
    refresh();
    for (auto& entry : entries_) entry.second.changedAt = 0;
    changes_ = 0;
  }

  const BT::Blackboard::Ptr& board() const { return board_; }

  /** Calls `take(key, json)` for each value. One that only C++ can hold goes by its key, and so outlasts a restart. */
  template <typename Take>
  void forEach(Take take) const {
    for (const auto& [key, entry] : entries_) take(key, entry.json);
  }

  /** The same for those that have changed since `seen`, which starts at 0 and is brought up to date. */
  template <typename Take>
  void forEachChange(std::uint64_t& seen, Take take) {
    refresh();
    if (seen == changes_) return;
    for (const auto& [key, entry] : entries_) {
      if (entry.changedAt > seen) take(key, entry.json);
    }
    seen = changes_;
  }

 private:
  struct Entry {
    Json json;
    std::uint64_t writes = 0;
    std::uint64_t changedAt = 0;
  };

  void refresh() {
    for (const auto& view : board_->getKeys()) {
      const std::string key(view.data(), view.size());
      inspect(*board_, key, [&](const BT::Any& value, std::uint64_t writes) {
        if (value.empty()) return;
        Entry& entry = entries_[key];
        if (kCountsWrites && !entry.json.is_null() && entry.writes == writes) return;
        Json json = toJson(value).value_or(Json{{"$served", key}});
        if (kCountsWrites || json != entry.json) entry = {std::move(json), writes, ++changes_};
      });
    }
  }

  BT::Blackboard::Ptr board_;
  std::map<std::string, Entry> entries_;
  std::uint64_t changes_ = 0;
};

}  // namespace missiontree::detail
