// Improving a route that a search has found.
#pragma once

#include "fairway/planner/route/pose_problem.h"

namespace fairway {

// Replaces runs of arcs with cheaper shots, which keep as much in hand as the arcs did. It tries
// harder while the route costs more than `enough`.
void Shortcut(FoundRoute& route, const PoseProblem& problem, const Surroundings& around,
              double enough);

}  // namespace fairway
