#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <unordered_map>

#include "handles.hpp"

namespace missiontree::detail {

/** A copy of the executor's blackboard of one tree. Nodes use it as they would any, by port or by key. */
class Scope {
 public:
  /** A subtree has a parent only for the keys that begin with `@`. */
  Scope(Handles& handles, bool isRoot)
      : handles_(handles),
        parent_(isRoot ? nullptr : BT::Blackboard::create()),
        board_(BT::Blackboard::create(parent_)) {}

  const BT::Blackboard::Ptr& board() const { return board_; }

  bool isRoot() const { return parent_ == nullptr; }

  /** Makes a port's entry, so that no thread has to add one while the keys are being listed. */
  void declare(const std::string& key) {
    if (known_.count(key) == 0) receive(key, nullptr);
  }

  void receive(const std::string& key, const Json& json) {
    Known& known = known_[key];
    known.json = json;
    known.isReceived = true;
    decode(key, known);
  }

  /** Gives a received value the type of the port that is about to read it. Says why not, if it cannot. */
  const std::string& fit(const std::string& key, const PortType& wanted) {
    Known& known = known_[key];
    if (known.readAs != wanted) {
      known.readAs = wanted;
      if (known.isReceived && !known.json.is_null()) decode(key, known);
    }
    return known.problem;
  }

  /**
   * Adds what C++ has written since the last call.
   *
   * @param suspects Keys whose values may have changed with no sign of it. They are converted and compared.
   */
  void collectWrites(const std::set<std::string>& suspects, Json& reply) {
    for (const auto& key : board_->getKeys()) declareWritten("", key);
    if (parent_) {
      for (const auto& key : parent_->getKeys()) declareWritten("@", key);
    }
    for (auto& entry : known_) {
      if (update(entry.first, entry.second, suspects.count(entry.first) > 0)) {
        reply["writes"][entry.first] = entry.second.json;
      }
    }
  }

 private:
  /** What the executor has for a key. */
  struct Known {
    Json json;
    std::uint64_t writes = 0;
    bool isReceived = false;
    /** What was received, as C++ has it. A float is rounded, and that is no write. */
    Json asDecoded;
    PortType readAs;
    std::string problem;
  };

  void declareWritten(const std::string& prefix, BT::StringView key) {
    known_.try_emplace(prefix + std::string(key.data(), key.size()));
  }

  void decode(const std::string& key, Known& known) {
    BT::Any value;
    known.problem.clear();
    try {
      value = handles_.decode(known.json, known.readAs);
    } catch (const std::exception& error) {
      known.problem = error.what();
    }
    known.asDecoded = toJson(value).value_or(known.json);
    known.writes = overwrite(*board_, key, value);
  }

  bool update(const std::string& key, Known& known, bool isSuspect) {
    const Json& before = known.isReceived ? known.asDecoded : known.json;
    bool exists = false;
    bool isWritten = false;
    Json now;
    inspect(*board_, key, [&](const BT::Any& value, std::uint64_t writes) {
      exists = true;
      isWritten = writes != known.writes;
      known.writes = writes;
      const bool isCheap = isScalar(value) || value.empty() || before.is_null();
      if (!isWritten && !isSuspect && (kCountsWrites || !isCheap)) return;
      now = handles_.encode(value);
      isWritten = isWritten || now != before;
    });
    if (exists ? !isWritten : before.is_null()) return false;
    known.json = std::move(now);
    known.isReceived = false;
    known.problem.clear();
    return true;
  }

  Handles& handles_;
  BT::Blackboard::Ptr parent_;
  BT::Blackboard::Ptr board_;
  std::unordered_map<std::string, Known> known_;
};

}  // namespace missiontree::detail
