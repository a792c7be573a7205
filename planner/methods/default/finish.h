// From a route to a path that has passed the gate.
#pragma once

#include <vector>

#include "fairway/planner/methods/task.h"
#include "fairway/planner/smoothing/smoother.h"

namespace fairway {

// A route from the task's start to its goal.
struct CoarsePath {
  Route route;
  bool is_taut = false;  // it is as short as it can be, so it needs little improving
  std::vector<Pin> pins;
  std::vector<Milestone> milestones;  // on a course
};

// The limits on turning of the task's vehicle, from its start on.
TurnLimits TurnLimitsOf(const Query& query);

// Smooths each part of the route that is driven in one direction, and offers the whole to the gate.
// Returns whether it passed.
bool Finish(const CoarsePath& coarse, const Task& task, Gate& gate);

}  // namespace fairway
