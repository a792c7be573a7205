// The planning that a navigator asks for.
#pragma once

#include <memory>
#include <optional>

#include "fairway/planner/methods/task.h"
#include "fairway/planner/motion/vehicle_state.h"
#include "fairway/planner/navigation/guidance.h"

namespace fairway {

// A snapshot, so that it can be worked on by another thread.
struct ReplanRequest {
  World world;
  Query query;  // from where the vehicle will be, through the via points that are left
  std::optional<double> station;

  // The plan in use and how far it has been driven, if parts of it may be kept.
  std::shared_ptr<const ActivePlan> current;
  double distance = 0;
  // Where `current` must be left, when that is not at once.
  std::optional<double> conflict_distance;
  // `current` is valid, and is given up only for a plan that gets past moving obstacles sooner.
  bool is_optional = false;
  int via_passed = 0;  // of the mission's, before the query's first
  // It is one of several tries, and gives up early.
  bool is_hurried = false;
  const GivenRoute* given = nullptr;  // as in SolveOptions
};

// Sets where `query` starts, and how fast, for a vehicle that is updated every `period` seconds.
// `state` has the curvature that was last commanded.
void StartFrom(const VehicleState& state, double period, Query& query);

// Plans with some steering and braking left over for the controller, and without if it must. A
// vehicle that is nearly at its goal, or whose goal is blocked, is taken to somewhere within the
// tolerances. In a corridor, only the part of the path near a conflict changes.
PlanResult Replan(const ReplanRequest& request, const Deadline& deadline);

}  // namespace fairway
