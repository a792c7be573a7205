// How often a vehicle reports its pose, and so how long a command must last.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

namespace fairway {

// All times are in seconds, on the vehicle's clock.
class Cadence {
 public:
  // Notes a pose at `time`. Returns the time since the last one, or zero if there was none.
  double NotePose(double time) {
    const double elapsed = time - posed_at_.value_or(time);
    if (elapsed > 0 && elapsed <= 2 * kLongestPeriod) {
      period_ = std::clamp(period_ ? std::lerp(*period_, elapsed, kLearningRate) : elapsed,
                           kShortestPeriod, kLongestPeriod);
    }
    posed_at_ = time;
    return elapsed;
  }
  // The vehicle's clock has started again. The period that was learnt still holds.
  void Restart() { posed_at_.reset(); }

  // Whether there has been a pose since the clock started.
  bool has_begun() const { return posed_at_.has_value(); }
  double period() const { return period_.value_or(kFirstPeriod); }
  // Of a command, from when it begins to act.
  double validity() const { return std::max(kValidPeriods * period(), kShortestValidity); }

 private:
  static constexpr double kFirstPeriod = 0.05;
  static constexpr double kShortestPeriod = 0.002;
  static constexpr double kLongestPeriod = 1;
  // One late update moves the period by this share of its lateness.
  static constexpr double kLearningRate = 0.25;
  // A command lasts this many periods, so that one lost update does not stop the vehicle.
  static constexpr double kValidPeriods = 2.5;
  static constexpr double kShortestValidity = 0.1;

  std::optional<double> posed_at_;
  std::optional<double> period_;
};

}  // namespace fairway
