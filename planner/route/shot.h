// Closed-form connections between two poses, as if nothing were in the way.
#pragma once

#include "absl/container/inlined_vector.h"
#include "fairway/planner/route/driving_cost.h"

namespace fairway {

// A turn, a line or a turn, and a turn; with easing, between two more lines.
using Shot = absl::InlinedVector<Arc, 3>;

struct ShotEnd {
  Pose pose;
  double turning_radius = 0;  // zero: any heading will do
  int gear = 0;               // of the driving on the far side of this end; 0: at rest
  bool may_spin = false;      // the turn at this end may be on the spot
};

// The cheapest `count` connections, cheapest first. Forwards they are Dubins's six words; with
// reversing, each of their three parts may be driven either way. `turning_radius` is for a middle
// turn.
absl::InlinedVector<Shot, 3> Shots(const ShotEnd& from, const ShotEnd& to, double turning_radius,
                                   const DrivingCost& cost, int count);

}  // namespace fairway
