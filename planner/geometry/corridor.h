// A course given as waypoints with widths.
#pragma once

#include <optional>
#include <vector>

#include "fairway/planner/geometry/vec2.h"

namespace fairway {

// The width and the speed limit hold for the leg that starts here.
struct Waypoint {
  Vec2 position;
  double width = 0;
  std::optional<double> speed_limit;
};

// The permitted area is all within half a leg's width of that leg. Legs are driven in order.
using Corridor = std::vector<Waypoint>;

}  // namespace fairway
