// Choi, Curry and Elkaim, "Continuous Curvature Path Generation Based on Bezier Curves for
// Autonomous Vehicles": C2 curves of low degree whose control points stay in a corridor.
#pragma once

#include <optional>

#include "absl/functional/function_ref.h"
#include "fairway/planner/methods/corridor/bending_cost.h"
#include "fairway/planner/methods/corridor/joints.h"
#include "fairway/planner/methods/task.h"

namespace fairway {

using JointMaker = absl::FunctionRef<Joint(const Corner&)>;

// The path of least cost from `start` to `goal` through the cells of `legs`, with a joint from
// `make_joint` at each corner. None if the deadline expires, or no control points fit the cells.
//
// A short course is one program, solved from several starts. A long one is solved a few corners at
// a time, so the time is linear in their number.
std::optional<Path> FitCorridor(std::span<const Leg> legs, const Endpoint& start,
                                const Endpoint& goal, JointMaker make_joint,
                                const BendingRule& rule, const Deadline& deadline = {});

// One curve for each leg.
std::optional<Failure> PlanByCorridorSegments(const Task& task, Gate& gate);

// A quadratic across each corner too.
std::optional<Failure> PlanByCorridorCorners(const Task& task, Gate& gate);

}  // namespace fairway
