#include "fairway/planner/control/command_history.h"

namespace fairway {

void CommandHistory::Record(double time, double latency, const Command& command) {
  // Bounds the memory however fast a vehicle reports, or if its clock stands still.
  constexpr size_t kMostInFlight = 1024;
  const double acts_at = time + latency;
  while (!sent_.empty() && sent_.back().acts_at >= acts_at) sent_.pop_back();
  const double acceleration = sent_.empty() ? 0
                                            : (command.speed - sent_.back().command.speed) /
                                                  (acts_at - sent_.back().acts_at);
  while (sent_.size() > 1 && sent_[1].acts_at <= time) sent_.pop_front();
  if (sent_.size() == kMostInFlight) sent_.pop_front();
  sent_.push_back({command, acceleration, acts_at});
}

}  // namespace fairway
