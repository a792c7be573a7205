// Where a vehicle can step aside to.
#pragma once

#include "absl/functional/function_ref.h"
#include "fairway/planner/methods/query.h"
#include "fairway/planner/route/deadline.h"
#include "fairway/planner/traffic/floor_view.h"
#include "fairway/planner/world/world.h"

namespace fairway {

using PlanTo = absl::FunctionRef<PlanResult(const Endpoint&, const std::vector<Obstacle>&)>;

// A way to the nearest place that is clear of the paths in `floor.to_clear`, and where nobody else
// is to stay. It leads past vehicles that can be moved only if there is no other.
PlanResult PlanToRefuge(const FloorView& floor, const World& world, const Query& query, PlanTo plan,
                        const Deadline& deadline);

}  // namespace fairway
