// What a plan does about obstacles that move: slow down, wait, or go round.
#pragma once

#include "absl/functional/function_ref.h"
#include "fairway/planner/methods/task.h"

namespace fairway {

// Going round must save this many seconds, so that near ties do not swap sides.
inline constexpr double kWorthwhileSaving = 1.5;

// The seconds of driving on which a live plan is judged.
double LiveHorizon(const VehicleProfile& profile);

// If giving way along `trajectory` would cost much time, or leave the vehicle in something's way,
// asks `plan_in` for a path round the ground that the obstacle is about to cover. Unless the plan
// is live, the speeds of the better one are then lowered to give way.
PlanResult GiveWay(Trajectory trajectory, const World& world, const Query& query,
                   const SolveOptions& options, const Deadline& deadline,
                   absl::FunctionRef<PlanResult(const World&)> plan_in);

}  // namespace fairway
