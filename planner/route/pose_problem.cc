#include "fairway/planner/route/pose_problem.h"

namespace fairway {

bool SuitsStartSpeed(std::span<const Arc> arcs, const TurnLimits& limits, int gear) {
  double driven = 0;
  for (const Arc& arc : arcs) {
    if (driven >= limits.StoppingDistance()) break;
    if (arc.gear() != gear || std::abs(arc.curvature) > limits.LimitAt(driven) * (1 + 1e-9))
      return false;
    driven += std::abs(arc.length);
  }
  return true;
}

bool SuitsStartSpeed(std::span<const Arc> route, const PoseProblem& problem) {
  const TurnLimits& limits = problem.levels.back().limits;
  return SuitsStartSpeed(route, limits, problem.start.gear) &&
         (!problem.ends_at_rest || Length(route) >= limits.StoppingDistance());
}

}  // namespace fairway
