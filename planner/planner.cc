#include "fairway/planner/planner.h"

#include "fairway/planner/methods/refusal.h"
#include "fairway/planner/methods/solve.h"
#include "fairway/planner/validation.h"

namespace fairway {

absl::StatusOr<std::shared_ptr<const PreparedMap>> PrepareMap(Map map) {
  if (absl::Status status = ValidateMap(map); !status.ok()) return status;
  return std::make_shared<const PreparedMap>(std::move(map));
}

std::shared_ptr<const PreparedMap> EmptyMap() { return EmptyPlane(); }

absl::StatusOr<PlanResult> Plan(const std::shared_ptr<const PreparedMap>& map, const Query& query,
                                const Deadline& deadline) {
  if (absl::Status status = ValidateQuery(query); !status.ok()) return status;
  if (const std::string refusal = RefusalOf(query.mission.method, map->zones()); !refusal.empty())
    return absl::InvalidArgumentError(refusal);
  return Solve(World(map), query, {}, deadline);
}

}  // namespace fairway
