// A probabilistic roadmap whose edges are quintic splines with continuous curvature rate.
#pragma once

#include <optional>

#include "fairway/planner/methods/task.h"

namespace fairway {

// Tries the local planner alone, and then the map's roadmap with more and more rounds of learning.
// It always begins with the first round, so its answer does not depend on earlier queries.
std::optional<Failure> PlanByG3Roadmap(const Task& task, Gate& gate);

}  // namespace fairway
