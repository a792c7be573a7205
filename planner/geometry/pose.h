// Where a vehicle is, or is to be.
#pragma once

#include <optional>

#include "fairway/planner/geometry/vec2.h"

namespace fairway {

// A position and the heading of the body. Any finite heading is accepted.
struct Pose {
  Vec2 position;
  double heading = 0;
};

// The start or the goal of a path. The planner chooses whatever is absent.
struct Endpoint {
  Vec2 position;
  std::optional<double> heading;         // of the body
  std::optional<double> curvature;       // as steered, positive to the left, in 1/m
  std::optional<double> curvature_rate;  // by arc length, in 1/m^2
};

}  // namespace fairway
