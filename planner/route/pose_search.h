// Routes for a vehicle whose heading matters: it steers, has a body, is moving, or meets zones.
#pragma once

#include <optional>

#include "fairway/planner/route/pose_problem.h"

namespace fairway {

// The cost of the cheapest connection if nothing is in the way, with all of the steering.
double LeastCost(const PoseProblem& problem);

struct SearchResult {
  std::optional<FoundRoute> route;
  int expansions = 0;
  // Without a route: whether that is the fault of one end, whatever the other.
  bool is_start_shut_in = false;
  bool is_goal_shut_in = false;
};

// Weighted A* over poses from both ends, at all of the problem's resolutions at once. A pose is
// left by short moves, by turns on the spot, and by closed-form shots at the targets that the guide
// passes next, so open ground is crossed in a few steps. After a first route it looks a while for a
// better.
//
// It gives up when one end is shut in, when the only gap between them has held it up for long, or
// after `most_expansions`.
SearchResult SearchPoses(const PoseProblem& problem, const Surroundings& around,
                         int most_expansions);

}  // namespace fairway
