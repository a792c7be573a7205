// Notices that this process has been stopped for a while: by a signal, a debugger or a hypervisor.
#pragma once

#include <atomic>

#include "fairway/server/runtime/work_pool.h"

namespace fairway::server {

// Thread safe.
class PauseDetector {
 public:
  // In seconds. No vehicle gives up on a replica and reaches another in less.
  static constexpr double kShortestPause = 0.4;

  PauseDetector() {
    ticker_.Repeat(kShortestPause / 8, [this] {
      const Clock::time_point now = Clock::now();
      if (Late(now)) woke_at_ = now;
      ticked_at_ = now;
    });
  }

  // True from the moment of waking, even before the detector's own thread has run.
  bool PausedSince(Clock::time_point time) const {
    return Late(Clock::now()) || woke_at_.load() >= time;
  }

 private:
  bool Late(Clock::time_point now) const {
    return now - ticked_at_.load() > std::chrono::duration<double>(kShortestPause);
  }

  std::atomic<Clock::time_point> ticked_at_{Clock::now()};
  std::atomic<Clock::time_point> woke_at_{Clock::time_point::min()};
  WorkPool ticker_{"pause-detector", 1};
};

}  // namespace fairway::server
