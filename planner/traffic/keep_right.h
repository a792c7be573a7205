// Keeping to the right on a busy floor.
//
// A shortest path hugs the inside of every bend, so two that go opposite ways meet head-on at each.
// If all leave a lane free at the corners on their left, they do not meet at all.
#pragma once

#include <span>
#include <vector>

#include "fairway/planner/motion/trajectory.h"
#include "fairway/planner/safety/vehicle_profile.h"
#include "fairway/planner/world/world.h"

namespace fairway {

// Discs that cover that lane, at each corner on the left of `trajectory` that has room for two such
// vehicles. None is near to one of `stops`, and there are none for a way that is mostly in the
// open.
std::vector<Circle> OncomingLanes(const Trajectory& trajectory, const VehicleProfile& profile,
                                  const World& world, std::span<const Vec2> stops);

}  // namespace fairway
