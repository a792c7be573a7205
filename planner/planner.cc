#include "fairway/planner/planner.h"

#include <limits>
#include <new>

#include "absl/strings/str_cat.h"
#include "fairway/planner/methods/refusal.h"
#include "fairway/planner/methods/solve.h"
#include "fairway/planner/validation.h"

namespace fairway {

absl::StatusOr<std::shared_ptr<const PreparedMap>> PrepareMap(Map map) {
  return PrepareMap(std::move(map), {.max_crossings = std::numeric_limits<int64_t>::max()});
}

absl::StatusOr<std::shared_ptr<const PreparedMap>> PrepareMap(Map map,
                                                              const PrepareOptions& options) {
  if (absl::Status status = ValidateMap(map); !status.ok()) return status;
  try {
    return std::make_shared<const PreparedMap>(
        std::move(map),
        WorkLimit{options.max_crossings, [&] { return options.deadline.Expired(); }});
  } catch (const WorkStopped& stop) {
    if (stop.cause == WorkStopped::Cause::kCancelled)
      return absl::CancelledError("preparing the map was cancelled");
    return absl::ResourceExhaustedError(absl::StrCat("map: its shapes or zones ", stop.what(),
                                                     " for the limit of ", options.max_crossings,
                                                     " (max_crossings)"));
  } catch (const std::bad_alloc&) {
    return absl::ResourceExhaustedError("the memory ran out while the map was prepared");
  }
}

std::shared_ptr<const PreparedMap> EmptyMap() { return EmptyPlane(); }

absl::StatusOr<PlanResult> Plan(const std::shared_ptr<const PreparedMap>& map, const Query& query,
                                const Deadline& deadline) {
  if (absl::Status status = ValidateQuery(query); !status.ok()) return status;
  if (const std::string refusal = RefusalOf(query.mission.method, map->zones()); !refusal.empty())
    return absl::InvalidArgumentError(refusal);
  try {
    return Solve(World(map), query, {}, deadline);
  } catch (const std::bad_alloc&) {
    return absl::ResourceExhaustedError(kOutOfMemory);
  }
}

}  // namespace fairway
