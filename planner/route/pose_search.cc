#include "fairway/planner/route/pose_search.h"

#include "fairway/planner/route/pose_tree.h"

namespace fairway {
namespace {

// Most routes are found from the start alone in this many expansions, which spares the second
// tree's guide.
constexpr int kHeadStart = 24;
// A shortcut spans at most this many arcs.
constexpr size_t kLongestShortcut = 12;
// Longer ones are not tried after this many in a row were blocked.
constexpr int kMostBlocked = 3;

// Replaces runs of arcs with cheaper shots.
void Shorten(Route& route, const PoseProblem& problem, const FreeSpace& space) {
  // A turn keeps the lines that ease it.
  const auto may_border = [&](const Arc& arc) {
    return problem.cost.easing == 0 || arc.curvature == 0;
  };
  double driven = 0;
  for (size_t first = 0; first + 1 < route.size(); driven += std::abs(route[first++].length)) {
    if (problem.escape_clearance &&
        space.ClearanceAt(route[first].start, problem.clearance) < problem.clearance) {
      continue;
    }
    if (first > 0 && !may_border(route[first - 1])) continue;
    const double radius = 1 / problem.steering.LimitAt(driven);
    const bool free_start = first == 0 && problem.start.headings.empty();
    const ShotEnd from{route[first].start, free_start ? 0 : radius,
                       first > 0 ? route[first - 1].gear() : problem.start.gear};
    Route best;
    int blocked = 0;
    for (size_t end = first + 2;
         end <= std::min(route.size(), first + kLongestShortcut) && blocked < kMostBlocked; ++end) {
      const bool is_last = end == route.size();
      if (!is_last && !may_border(route[end])) continue;
      const bool free_goal = is_last && problem.goal.headings.empty();
      const ShotEnd to{is_last ? route.back().End() : route[end].start, free_goal ? 0 : radius,
                       is_last ? problem.goal.gear : route[end].gear()};
      const double cost = problem.cost.Of({&route[first], end - first}, from.gear, to.gear);
      const double worthwhile = cost - 0.02 * radius;
      if (Distance(from.pose.position, to.pose.position) >= worthwhile) continue;
      const auto shots = Shots(from, to, radius, problem.cost, 1);
      if (shots.empty() || problem.cost.Of(shots[0], from.gear, to.gear) >= worthwhile) continue;
      blocked = space.Allows(shots[0], problem.clearance) ? 0 : blocked + 1;
      if (blocked > 0) continue;
      Route shorter(route.begin(), route.begin() + first);
      shorter.insert(shorter.end(), shots[0].begin(), shots[0].end());
      shorter.insert(shorter.end(), route.begin() + end, route.end());
      if (shorter.size() > first && SuitsStartSpeed(shorter, problem)) best = std::move(shorter);
    }
    if (!best.empty()) route = std::move(best);
  }
}

}  // namespace

std::optional<Route> SearchPoses(const PoseProblem& problem, const FreeSpace& space,
                                 const PatchedMesh& mesh, const Deadline& deadline) {
  PoseTree forward(1, problem, space, mesh, deadline);
  PoseTree backward(-1, problem, space, mesh, deadline);
  // One end may be walled in for its own tree's moves and still be hit by a shot from the other.
  int after_exhaustion = 400 << problem.fineness;
  for (int count = 0; count < problem.max_expansions && after_exhaustion > 0; ++count) {
    if (count % 16 == 15 && deadline.Expired()) break;
    if (forward.exhausted() && backward.exhausted()) break;
    if (forward.exhausted() || backward.exhausted()) --after_exhaustion;
    const bool go_forward =
        backward.exhausted() || (!forward.exhausted() && (count < kHeadStart || count % 2 == 0));
    if (auto route = go_forward ? forward.Grow(backward) : backward.Grow(forward)) {
      Shorten(*route, problem, space);
      return route;
    }
  }
  return std::nullopt;
}

}  // namespace fairway
