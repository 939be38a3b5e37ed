#pragma once

#include <poll.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <csignal>
#include <functional>
#include <memory>
#include <mutex>
#include <thread>
#include <utility>

#include "pipes.hpp"

namespace missiontree::detail {

/**
 * Sees to it that the nodes are halted and the process ends, when the executor has gone or a signal has come.
 * As a rule the serving thread does that itself. If it has not begun within a second, a second thread does.
 */
class Lifeline {
 public:
  explicit Lifeline(std::function<void()> haltAll) : haltAll_(std::move(haltAll)) {}

  static std::shared_ptr<Lifeline> watch(std::function<void()> haltAll) {
    struct sigaction action {};
    action.sa_flags = SA_RESTART;
    // A service manager signals the executor too. The second's delay lets that halt the nodes in order.
    action.sa_handler = [](int) { isSignaled_ = true; };
    for (const int signal : {SIGINT, SIGTERM}) sigaction(signal, &action, nullptr);
    action.sa_handler = [](int) {};
    sigaction(SIGPIPE, &action, nullptr);

    auto lifeline = std::make_shared<Lifeline>(std::move(haltAll));
    std::thread([lifeline] { lifeline->standBy(); }).detach();
    return lifeline;
  }

  std::unique_lock<std::timed_mutex> enterCall() {
    std::unique_lock lock(call_);
    if (isEnding_) awaitKill();
    return lock;
  }

  void haltAndEnd() {
    if (isEnding_.exchange(true)) awaitKill();
    haltAll_();
  }

 private:
  static constexpr std::chrono::seconds kOwnTurn{1};
  static constexpr std::chrono::seconds kLastMoment{5};
  static constexpr std::chrono::milliseconds kStep{100};
  static inline std::atomic<bool> isSignaled_ = false;

  [[noreturn]] static void awaitKill() {
    while (true) pause();
  }

  /** The executor gave this process a group of its own, so that is it and what it has started. */
  static void killGroup() { kill(0, SIGKILL); }

  void standBy() {
    pollfd hangUp{Pipes::kRequests, 0, 0};
    while (!isSignaled_ && poll(&hangUp, 1, static_cast<int>(kStep.count())) <= 0) {
    }
    std::thread([] {
      std::this_thread::sleep_for(kLastMoment);
      killGroup();
    }).detach();
    std::this_thread::sleep_for(kOwnTurn);
    if (isEnding_.exchange(true)) return;
    // If a call is stuck, halting beside it is a lesser risk than leaving a motor on.
    const std::unique_lock lock(call_, kStep);
    haltAll_();
    killGroup();
  }

  std::function<void()> haltAll_;
  std::timed_mutex call_;
  std::atomic<bool> isEnding_ = false;
};

}  // namespace missiontree::detail
