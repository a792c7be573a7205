// When a search has to give up.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>

namespace fairway {

// A point in time and, optionally, a flag that another thread may set. The default never expires.
class Deadline {
 public:
  using Clock = std::chrono::steady_clock;

  Deadline() = default;
  // `cancelled` may be null; otherwise it must outlive the deadline.
  explicit Deadline(Clock::time_point end, const std::atomic<bool>* cancelled = nullptr)
      : end_(end), cancelled_(cancelled) {}

  static Deadline After(double seconds, const std::atomic<bool>* cancelled = nullptr) {
    constexpr double kLongest = 1e8;  // seconds; keeps the clock from overflowing
    const std::chrono::duration<double> wait(std::min(seconds, kLongest));
    return Deadline(Clock::now() + std::chrono::duration_cast<Clock::duration>(wait), cancelled);
  }

  bool Expired() const {
    return (cancelled_ != nullptr && cancelled_->load(std::memory_order_relaxed)) ||
           Clock::now() >= end_;
  }

 private:
  Clock::time_point end_ = Clock::time_point::max();
  const std::atomic<bool>* cancelled_ = nullptr;
};

}  // namespace fairway
