// Replanning a part of a long path.
#pragma once

#include "fairway/planner/navigation/replan.h"

namespace fairway {

// Keeps the request's current path along its corridor except near the vehicle, if it has left the
// path, and near each conflict. The whole is certified again. Not found if a new part cannot be
// joined in; planning afresh may still succeed.
PlanResult Splice(const ReplanRequest& request, const SolveOptions& options,
                  const Deadline& deadline);

}  // namespace fairway
