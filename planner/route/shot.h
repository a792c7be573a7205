// Closed-form connections between two poses for a steered vehicle.
#pragma once

#include <span>

#include "absl/container/inlined_vector.h"
#include "fairway/planner/route/arc.h"

namespace fairway {

// A turn, a line or a turn, and a turn; with easing, between two more lines.
using Shot = absl::InlinedVector<Arc, 3>;

// What a route is worth, in metres of driving forwards.
struct DrivingCost {
  bool can_reverse = false;
  double reverse_factor = 1;
  double gear_change = 0;
  // Shorter runs between two changes of direction cannot be driven accurately.
  double shortest_run = 0;
  // For steering that takes time: the length of line that each turn has before and after it. A
  // turn that winds on and off along clothoids then joins the same two poses.
  double easing = 0;

  // `before` and `after` are the gears on either side, or 0 where any will do.
  double Of(std::span<const Arc> arcs, int before = 0, int after = 0) const;
};

struct ShotEnd {
  Pose pose;
  double turning_radius = 0;  // zero: any heading will do
  int gear = 0;               // of the driving on the far side of this end; 0: none
};

// The cheapest `count` connections, cheapest first. Forwards they are Dubins's six words; with
// reversing, each of their three parts may be driven either way. `turning_radius` is for a middle
// turn.
absl::InlinedVector<Shot, 3> Shots(const ShotEnd& from, const ShotEnd& to, double turning_radius,
                                   const DrivingCost& cost, int count);

}  // namespace fairway
