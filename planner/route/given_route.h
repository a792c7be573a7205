// A route that is given rather than sought.
#pragma once

#include <vector>

#include "fairway/planner/route/arc.h"

namespace fairway {

// A point that a path is to pass on one side. Unlike an obstacle, it binds only the part of the
// path that is near `distance`, and it is not proved.
struct Fence {
  Vec2 point;
  double distance = 0;
  double clearance = 0;  // of the path itself, not of the body
  bool is_on_left = false;
};

// Forwards from a query's start to its goal, without the turns on the spot at its ends. It may cut
// a little into the margin.
struct GivenRoute {
  Route route;
  std::vector<Fence> fences;
};

}  // namespace fairway
