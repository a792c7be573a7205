// The library's front door: prepare a map once, then ask for plans.
#pragma once

#include <cstdint>
#include <memory>

#include "absl/status/statusor.h"
#include "fairway/planner/methods/query.h"
#include "fairway/planner/route/deadline.h"
#include "fairway/planner/world/map.h"

namespace fairway {

// Indexes and triangulates `map`, for vehicles of every size. A malformed map is InvalidArgument,
// with the field named as "map....".
absl::StatusOr<std::shared_ptr<const PreparedMap>> PrepareMap(Map map);

struct PrepareOptions {
  // Of edges with each other. Shapes or zones that are heaped on each other count too, as about one
  // crossing for 40 pairs. Each takes about 3 microseconds and 400 bytes.
  int64_t max_crossings = 500'000;
  Deadline deadline;
};

// The same for a map that is not trusted. Past the limit, or out of memory, it is
// ResourceExhausted; past the deadline, Cancelled.
absl::StatusOr<std::shared_ptr<const PreparedMap>> PrepareMap(Map map,
                                                              const PrepareOptions& options);

// The prepared empty plane.
std::shared_ptr<const PreparedMap> EmptyMap();

// Plans a certified trajectory. Having no route is an answer; a malformed query, or one that its
// method cannot serve, is InvalidArgument and names the field. Running out of memory is
// ResourceExhausted.
//
// Safe to call from many threads. The same query gives the same answer unless `deadline` expires.
absl::StatusOr<PlanResult> Plan(const std::shared_ptr<const PreparedMap>& map, const Query& query,
                                const Deadline& deadline = Deadline::After(5));

}  // namespace fairway
