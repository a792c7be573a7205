// The part of the judge in scenes.h that measures turns on the spot, zones and approaches.
#pragma once

#include <span>
#include <string>

#include "scenes.h"

namespace fairway::test {

struct Sample {
  Pose pose;
  double curvature;
  double distance;
  int gear;
};

// The squared speed of `trajectory` after `distance`.
double SquaredSpeedAt(const Trajectory& trajectory, double distance);

// Whether the points have the vehicle stand at `position` and turn to `heading`.
bool TurnsAt(const Trajectory& trajectory, Vec2 position, double heading);

// The first rule that is seen to be broken. A turn on the spot must keep `clearance`.
std::string RuleFault(const Trajectory& trajectory, const Map& map, const Query& query,
                      std::span<const Sample> samples, double clearance);

}  // namespace fairway::test
