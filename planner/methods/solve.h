// From a valid query to its answer, by whichever method it names.
#pragma once

#include "absl/functional/function_ref.h"
#include "fairway/planner/methods/task.h"

namespace fairway {

// Checks the ends, runs the method, and deals with what moves.
PlanResult Solve(const World& world, const Query& query, const SolveOptions& options,
                 const Deadline& deadline);

// The same with `method` in place of the mission's own, and as if nothing moved.
PlanResult SolveWith(absl::FunctionRef<std::optional<Failure>(const Task&, Gate&)> method,
                     const World& world, const Query& query, const SolveOptions& options,
                     const Deadline& deadline);

}  // namespace fairway
