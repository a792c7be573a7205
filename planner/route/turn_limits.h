// How sharply a vehicle may turn.
#pragma once

#include "fairway/planner/geometry/vec2.h"

namespace fairway {

// A vehicle that starts fast must slow down before it can use all of its steering.
struct TurnLimits {
  double max_curvature = 0;
  double start_speed = 0;  // its size
  double deceleration = 1;
  double lateral_acceleration = kInfinity;
  double yaw_rate = kInfinity;

  // The sharpest bend at `distance` from the start, after braking all the way there.
  double LimitAt(double distance) const {
    const double squared_speed = Square(start_speed) - 2 * deceleration * distance;
    if (squared_speed <= 0) return max_curvature;
    return std::min(
        {max_curvature, lateral_acceleration / squared_speed, yaw_rate / std::sqrt(squared_speed)});
  }

  double StoppingDistance() const { return Square(start_speed) / (2 * deceleration); }

  // The same vehicle, `distance` further on.
  TurnLimits After(double distance) const {
    TurnLimits later = *this;
    later.start_speed = std::sqrt(std::max(Square(start_speed) - 2 * deceleration * distance, 0.0));
    return later;
  }

  // With every limit cut to `fraction` of itself.
  TurnLimits Scaled(double fraction) const {
    return {max_curvature * fraction, start_speed, deceleration * fraction,
            lateral_acceleration * fraction, yaw_rate * fraction};
  }
};

}  // namespace fairway
