// What a route costs: the time that it takes, in metres of driving straight ahead at full speed.
#pragma once

#include <span>

#include "fairway/planner/route/arc.h"

namespace fairway {

// The default is plain length, forwards only.
struct DrivingCost {
  bool can_reverse = false;
  bool can_spin = false;    // stop in mid-route and turn on the spot
  double reverse_pace = 1;  // for a metre in reverse
  double stop = 0;          // for braking to rest and setting off again
  double spin_per_radian = 0;
  double spin_start = 0;  // for bringing the yaw rate up and down
  // Bends are driven at full speed down to these radii, by lateral acceleration and by yaw rate.
  double lateral_radius = 0;
  double yaw_radius = 0;
  // Shorter runs between two stops cannot be driven accurately.
  double shortest_run = 0;
  // For steering that takes time: the length of line that each turn has before and after it. A
  // turn that winds on and off along clothoids then joins the same two poses.
  double easing = 0;

  // For a metre of a bend, forwards.
  double BendPace(double curvature) const {
    const double size = std::abs(curvature);
    return std::max({1.0, std::sqrt(lateral_radius * size), yaw_radius * size});
  }
  double OfSpin(double turn) const { return spin_start + spin_per_radian * std::abs(turn); }
  // Half of a stop is for braking and half for setting off.
  double OfGearChange(int from, int to) const { return std::abs(from - to) * stop / 2; }

  // `before` and `after` are the gears on either side, or 0 for rest. Infinite if the vehicle
  // cannot drive `arcs`.
  double Of(std::span<const Arc> arcs, int before = 0, int after = 0) const;
};

}  // namespace fairway
