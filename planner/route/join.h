// A quick way for a moving vehicle on to a route that takes no notice of its heading.
#pragma once

#include <optional>

#include "fairway/planner/route/pose_problem.h"

namespace fairway {

// Replaces the beginning of `taut` with a shot from the problem's start, which has one heading.
// None if that is blocked or adds much, and then a search over poses will do better.
std::optional<Route> Join(const Route& taut, const PoseProblem& problem, const FreeSpace& space);

}  // namespace fairway
