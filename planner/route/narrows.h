// The gaps on a route that a vehicle can take only if it is lined up with them.
#pragma once

#include <vector>

#include "fairway/planner/route/arc.h"
#include "fairway/planner/world/world.h"

namespace fairway {

// The middles of the gaps under `width` that `taut` goes through, in order and facing through them.
// A taut route bends only at corners, so an aisle is found at its two mouths.
std::vector<Pose> NarrowsOf(const Route& taut, const World& world, double width);

}  // namespace fairway
