// Choosing how to pass each of a sequence of places.
#pragma once

#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "fairway/planner/route/pose_search.h"

namespace fairway {

// One way to leave the start, to pass a via point, or to reach the goal.
struct Passage {
  SearchEnd end;
  Route lead;  // fixed arcs from the start to `end`, or from `end` to the goal
};

struct Stage {
  std::vector<Passage> choices;
  Route taut;  // a disc's route from the stage before, if it is known and not straight
};

// The legs of the cheapest route found through one passage of each stage, leads included.
//
// This is lazy A*: a leg is first priced as if nothing were in the way, and `connect` is asked for
// it only when that is the most promising. So a heading that forces a loop later is gone back on,
// and the time is linear in the number of stages.
std::optional<std::vector<Route>> RouteThrough(
    const std::vector<Stage>& stages, const PoseProblem& base, const Deadline& deadline,
    absl::FunctionRef<SearchResult(const PoseProblem&)> connect);

}  // namespace fairway
