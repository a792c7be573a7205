// The quickest way over a lattice, among vehicles whose times are known.
//
// This is A* over safe intervals (Phillips and Likhachev, 2011): a state is a place and one gap
// between the others' visits to it. A gap may be overstayed, at the cost of the time for which that
// holds the others up.
#pragma once

#include <vector>

#include "fairway/planner/route/deadline.h"
#include "fairway/planner/safety/vehicle_profile.h"
#include "fairway/planner/traffic/lattice.h"
#include "fairway/planner/traffic/occupancy.h"

namespace fairway {

// For a sharper turn, in radians, the vehicle stops and turns on the spot.
inline constexpr double kSharpestBend = 1.8;

// Times are in seconds from now.
struct TimedPoint {
  Vec2 position;
  double arrives = 0;
  double leaves = 0;
};

struct TimedQuery {
  const VehicleProfile* profile = nullptr;
  Pose start;
  double time = 0;  // at the start
  bool is_at_rest = true;
  Vec2 goal;
  bool keeps_right = false;
};

// From the start to the goal. Empty if there is no way, or none was found with a bounded effort.
std::vector<TimedPoint> SearchInTime(const TimedQuery& query, Lattice& lattice,
                                     Occupancy& occupancy, const Deadline& deadline);

}  // namespace fairway
