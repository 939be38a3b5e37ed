#pragma once

#include <sys/mman.h>
#include <ucontext.h>
#include <unistd.h>

#include <cstddef>
#include <exception>
#include <functional>
#include <new>
#include <utility>

namespace missiontree::detail {

/** A call that can be left half way and taken up later, on the same thread. */
class Fiber {
 public:
  Fiber() : stack_(mmap(nullptr, kStackBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)) {
    if (stack_ == MAP_FAILED) throw std::bad_alloc();
    // An overflow must crash, and not write over what lies below.
    mprotect(stack_, static_cast<std::size_t>(getpagesize()), PROT_NONE);
  }
  ~Fiber() { munmap(stack_, kStackBytes); }
  Fiber(const Fiber&) = delete;
  Fiber& operator=(const Fiber&) = delete;

  /** Whether the body has called `suspend` and not yet returned. */
  bool isSuspended() const { return static_cast<bool>(body_); }

  /** Runs the body until it returns or suspends. What it throws comes out here, or out of `resume`. */
  void start(std::function<void()> body) {
    body_ = std::move(body);
    getcontext(&inside_);
    inside_.uc_stack.ss_sp = stack_;
    inside_.uc_stack.ss_size = kStackBytes;
    inside_.uc_link = &outside_;
    makecontext(&inside_, &Fiber::enter, 0);
    starting_ = this;
    resume();
  }

  void resume() {
    swapcontext(&outside_, &inside_);
    if (thrown_) std::rethrow_exception(std::exchange(thrown_, nullptr));
  }

  void suspend() { swapcontext(&inside_, &outside_); }

 private:
  /** Only the pages that are used take memory. */
  static constexpr std::size_t kStackBytes = std::size_t{8} << 20U;
  static inline thread_local Fiber* starting_ = nullptr;

  static void enter() {
    Fiber& fiber = *starting_;
    try {
      fiber.body_();
    } catch (...) {
      fiber.thrown_ = std::current_exception();
    }
    fiber.body_ = nullptr;
  }

  void* stack_;
  ucontext_t inside_{};
  ucontext_t outside_{};
  std::function<void()> body_;
  std::exception_ptr thrown_;
};

}  // namespace missiontree::detail
