// Chooses among the ways to a goal by when each would arrive, with the others' paths as they are.
#pragma once

#include <vector>

#include "absl/functional/function_ref.h"
#include "fairway/planner/methods/query.h"
#include "fairway/planner/route/deadline.h"
#include "fairway/planner/route/given_route.h"
#include "fairway/planner/traffic/floor_view.h"
#include "fairway/planner/world/world.h"

namespace fairway {

// Plans with these obstacles added, or along a given route. With either, it should give up soon.
using PlanAmong = absl::FunctionRef<PlanResult(const std::vector<Obstacle>&, const GivenRoute*)>;

// Takes the better of the way that the vehicle would take alone, and a timed route through the
// traffic.
//
// With no timed route, it starts from the way alone, or on a busy floor from one that keeps to the
// right. Wherever that is blocked or has to wait, the other vehicle is put in as an obstacle at the
// place where they would meet, if going round it costs less.
//
// The best way may still be blocked; it fails only if there is none even alone.
PlanResult ChooseRoute(const FloorView& floor, const World& world, const Query& query,
                       PlanAmong plan, const Deadline& deadline);

// The vehicle in `booking` where it stays, as obstacles for one with `profile`. They are made
// smaller where they would cover one of `ends`, and left out if that is not enough.
std::vector<Obstacle> ObstaclesOfStay(const Booking& booking, const VehicleProfile& profile,
                                      std::span<const Pose> ends);

}  // namespace fairway
