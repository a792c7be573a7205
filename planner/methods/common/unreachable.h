// The difference between a method that has failed and a goal that cannot be reached.
#pragma once

#include "fairway/planner/methods/common/vehicle_model.h"
#include "fairway/planner/methods/obstruction.h"

namespace fairway {

// kUnreachable, if one of the task's stops is proved to be cut off from the one before.
inline std::optional<Failure> ProveAnyStopUnreachable(const Task& task) {
  const std::vector<Vec2> stops = StopsOf(task.query);
  DiscRouter router(task.world, PassingRadius(task) + task.query.profile.Scale(), task.deadline);
  for (size_t i = 1; i < stops.size(); ++i) {
    if (stops[i - 1] == stops[i]) continue;
    if (auto proof = ProveUnreachable(task, router, stops[i - 1], stops[i])) return proof;
  }
  return std::nullopt;
}

}  // namespace fairway
