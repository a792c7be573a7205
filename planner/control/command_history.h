// The commands that were sent to a vehicle, and when each acts.
#pragma once

#include <algorithm>
#include <deque>
#include <optional>

#include "fairway/planner/geometry/vec2.h"
#include "fairway/planner/motion/command.h"

namespace fairway {

class CommandHistory {
 public:
  // Notes the answer to the pose of `time`, and forgets what had stopped acting by then. Times must
  // not fall.
  void Record(double time, double latency, const Command& command);
  void Clear() { sent_.clear(); }

  // The last command, and the rate at which it changed the speed from the one before.
  struct Last {
    Command command;
    double acceleration = 0;
    double acts_at = 0;
  };
  const Last* last() const { return sent_.empty() ? nullptr : &sent_.back(); }

  // Cuts the time between `from` and `to` into steps of at most `longest`, and calls
  // `visit(command, seconds)` for each. An expired command is a stop, and before the first there
  // is none.
  template <typename Visit>
  void ForEachStep(double from, double to, double longest, Visit&& visit) const {
    constexpr double kInstant = 1e-6;  // s
    size_t next = 0;
    // Times are kept relative to `from`, since a clock may have few digits to spare.
    for (double now = 0; now < to - from - kInstant;) {
      while (next < sent_.size() && sent_[next].acts_at - from <= now + kInstant) ++next;
      double until = std::min(to - from, now + longest);
      if (next < sent_.size()) until = std::min(until, sent_[next].acts_at - from);
      std::optional<Command> acting;
      if (next > 0) {
        acting = sent_[next - 1].command;
        if (acting->valid_until - from > now + kInstant) {
          until = std::min(until, acting->valid_until - from);
        } else {
          acting = Command{.curvature = acting->curvature};
        }
      }
      visit(acting, until - now);
      now = until;
    }
  }

 private:
  std::deque<Last> sent_;
};

}  // namespace fairway
