// Fairway's own planner.
#pragma once

#include "fairway/planner/methods/task.h"

namespace fairway {

// Finds a route of lines, arcs and turns on the spot, and smooths it. The route is the taut one of
// a disc where that can be driven, the centre line in a corridor, and otherwise comes from a search
// over poses.
std::optional<Failure> PlanByDefault(const Task& task, Gate& gate);

}  // namespace fairway
