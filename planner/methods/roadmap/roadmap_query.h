// The query phase: joins a task's stops to a roadmap, and searches it.
#pragma once

#include "fairway/planner/methods/roadmap/roadmap.h"
#include "fairway/planner/methods/task.h"

namespace fairway {

// Offers the shortest ways from `start` through the via points to `goal` over the first `rounds` of
// `roadmap`. Returns the length of the one that passed, or infinity; none of `longest` or more is
// offered. With no rounds, the local planner works alone. Edges that detections block are skipped;
// the roadmap itself never changes.
double OfferRoadmapPath(const Roadmap& roadmap, int rounds, const Endpoint& start,
                        const Endpoint& goal, double longest, const Task& task, Gate& gate);

}  // namespace fairway
