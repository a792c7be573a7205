// A trajectory as a line of points that stays on its curves.
#pragma once

#include <utility>
#include <vector>

#include "fairway/client/support/plane.h"
#include "fairway/v1/trajectory.pb.h"

namespace fairway::formats {

struct Sample {
  double time = 0;
  double distance = 0;
  plane::Vec position;
  double heading = 0;
  double speed = 0;
};

// The control points of a Bezier curve before and after that value of its parameter.
std::pair<plane::Points, plane::Points> Split(const plane::Points& controls, double at);

// In radians. A smaller change of heading at one place is rounding.
inline constexpr double kLeastTurn = 1e-4;

// Of two points that follow each other.
bool IsTurnOnTheSpot(const v1::TrajectoryPoint& from, const v1::TrajectoryPoint& to);

// The points of the speed profile, and between them enough points of the curves that the line
// through them all strays about `tolerance` at most and has no step over `spacing`. The profile
// alone may have steps of many metres. A turn on the spot is two samples at one place.
std::vector<Sample> SampleDensely(const v1::Trajectory& trajectory, double tolerance,
                                  double spacing = plane::kInfinity);

}  // namespace fairway::formats
