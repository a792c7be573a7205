#include "fairway/planner/route/join.h"

namespace fairway {
namespace {

// The ends of this many of the route's lines are shot at.
constexpr int kMostTargets = 4;
// A join may add this share of the radius that the start speed allows.
constexpr double kMostWaste = 0.3;

}  // namespace

std::optional<Route> Join(const Route& taut, const PoseProblem& problem, const FreeSpace& space) {
  const TurnLimits& limits = problem.levels[0].limits;
  const ShotEnd from{
      {problem.start.position, *problem.start.heading}, 1 / limits.LimitAt(0), problem.start.gear};
  double replaced = 0;
  int targets = 0;
  for (auto line = taut.begin(); line != taut.end() && targets < kMostTargets; ++line) {
    replaced += line->length;
    if (line->curvature != 0) continue;
    ++targets;
    const bool is_last = line + 1 == taut.end();
    const ShotEnd to{line->End(), is_last ? 0 : 1 / limits.LimitAt(replaced / 2), 1};
    const auto shots = Shots(from, to, from.turning_radius, {}, 1);
    if (shots.empty() || Length(shots[0]) > replaced + kMostWaste * from.turning_radius) continue;
    Route route(shots[0].begin(), shots[0].end());
    route.insert(route.end(), line + 1, taut.end());
    // The shot ends on the taut route, which keeps little more than the margin.
    if (SuitsStartSpeed(route, problem) && space.Allows(shots[0], problem.levels.back().clearance))
      return route;
  }
  return std::nullopt;
}

}  // namespace fairway
