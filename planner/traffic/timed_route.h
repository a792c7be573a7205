// A route through traffic, found in space and time and handed to the planner to smooth.
#pragma once

#include <optional>

#include "fairway/planner/methods/query.h"
#include "fairway/planner/route/deadline.h"
#include "fairway/planner/route/given_route.h"
#include "fairway/planner/traffic/floor_view.h"
#include "fairway/planner/world/world.h"

namespace fairway {

// `alone` is the vehicle's way on an empty floor. Fences keep the path off the vehicles that the
// route goes round, and in its lane if it `keeps_right`.
//
// There is none for a vehicle that steers or is reversing, for a mission that is more than a goal,
// or for a trip that spans more than about a thousand of the vehicle's half widths.
std::optional<GivenRoute> FindTimedRoute(const FloorView& floor, const World& world,
                                         const Query& query, const Trajectory& alone,
                                         bool keeps_right, const Deadline& deadline);

}  // namespace fairway
