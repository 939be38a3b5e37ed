#pragma once

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <string>

#include "btcpp.hpp"

namespace missiontree::detail {

/** Lines of JSON from the executor and to it. */
class Pipes {
 public:
  static constexpr int kRequests = 3;
  static constexpr int kReplies = 4;

  static bool exist() { return std::getenv("MISSIONTREE_PROTOCOL") != nullptr && fcntl(kReplies, F_GETFD) != -1; }

  /** Whether the executor has yet to read something that was printed. */
  static bool hasPrinted() {
    int bytes = 0;
    return ioctl(STDOUT_FILENO, FIONREAD, &bytes) == 0 && bytes > 0;
  }

  Pipes() {
    // A program that a node starts must not keep them open.
    fcntl(kRequests, F_SETFD, FD_CLOEXEC);
    fcntl(kReplies, F_SETFD, FD_CLOEXEC);
  }
  ~Pipes() { std::free(line_); }
  Pipes(const Pipes&) = delete;
  Pipes& operator=(const Pipes&) = delete;

  /** Nothing once the executor has gone, also if it went in the middle of a line. */
  std::optional<Json> receive() {
    const auto length = getline(&line_, &capacity_, requests_);
    if (length <= 0 || line_[length - 1] != '\n') return std::nullopt;
    return std::optional<Json>(std::in_place, Json::parse(line_, line_ + length));
  }

  /** The same, with a call of `meanwhile` every 5 ms. Requests come one at a time, so none waits in the buffer. */
  template <typename Meanwhile>
  std::optional<Json> receive(Meanwhile meanwhile) {
    constexpr std::chrono::milliseconds kPeriod{5};
    pollfd request{kRequests, POLLIN, 0};
    do {
      if (std::chrono::steady_clock::now() - lastTurn_ < kPeriod) continue;
      lastTurn_ = std::chrono::steady_clock::now();
      meanwhile();
    } while (poll(&request, 1, static_cast<int>(kPeriod.count())) <= 0);
    return receive();
  }

  void send(const Json& message) {
    const std::string line = message.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
    std::fwrite(line.data(), 1, line.size(), replies_);
    std::fflush(replies_);
  }

 private:
  // They stay open for as long as the process runs, since the lifeline watches the first.
  std::FILE* requests_ = fdopen(kRequests, "r");
  std::FILE* replies_ = fdopen(kReplies, "w");
  char* line_ = nullptr;
  std::size_t capacity_ = 0;
  std::chrono::steady_clock::time_point lastTurn_;
};

}  // namespace missiontree::detail
