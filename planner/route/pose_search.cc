#include "fairway/planner/route/pose_search.h"

#include "fairway/planner/route/pose_tree.h"
#include "fairway/planner/route/shortcut.h"

namespace fairway {
namespace {

// A route is good enough if none could be cheaper than this share of it.
constexpr double kGoodEnough = 0.97;
// Most routes are found from the start alone in this many expansions, which spares the second
// tree's guide.
constexpr int kHeadStart = 24;
// After a first route, a better one is sought for this many expansions and this share of as many
// as the first took.
constexpr int kLeastImproving = 30;
constexpr double kImprovingShare = 0.3;
// A tree that has found no new ground in this many expansions is shut in. The other may still hit
// it with a shot, and has this many more.
constexpr int kPatience = 4000;
constexpr int kLastChances = 300;

std::optional<FoundRoute> CheapestShot(const PoseProblem& problem, int level) {
  const TurnLimits& limits = problem.levels[level].limits;
  const auto end = [&](const SearchEnd& at, double driven) {
    return ShotEnd{{at.position, at.heading.value_or(0)},
                   at.heading ? 1 / limits.LimitAt(driven) : 0,
                   at.gear,
                   at.may_spin};
  };
  const double halfway = Distance(problem.start.position, problem.goal.position) / 2;
  const auto shots = Shots(end(problem.start, 0), end(problem.goal, halfway), 1 / limits.LimitAt(0),
                           problem.cost, 1);
  if (shots.empty()) return std::nullopt;
  return FoundRoute{{shots[0].begin(), shots[0].end()},
                    std::vector(shots[0].size(), level),
                    problem.cost.Of(shots[0], problem.start.gear, problem.goal.gear)};
}

// One shot from end to end, if it is free and no route could be much better.
std::optional<FoundRoute> DirectRoute(const PoseProblem& problem, const Surroundings& around) {
  const double least = LeastCost(problem);
  for (int level = 0; level < std::ssize(problem.levels); ++level) {
    std::optional<FoundRoute> shot = CheapestShot(problem, level);
    if (!shot || kGoodEnough * shot->cost > least) continue;
    const Resolution& resolution = problem.levels[level];
    const bool is_free = SuitsStartSpeed(shot->arcs, problem) &&
                         around.space.Allows(shot->arcs, resolution.clearance) &&
                         (problem.start.heading || shot->arcs.empty() ||
                          around.space.Fits(shot->arcs[0].start, resolution.clearance));
    const double in_zones =
        is_free ? around.zones.Of(shot->arcs, resolution.zone_reach) : kInfinity;
    shot->cost += in_zones;
    // A shot as short as this has no room to go round a slow zone.
    const bool is_short = Length(shot->arcs) <= 2 * problem.levels[0].step;
    return in_zones == 0 || (in_zones < kInfinity && is_short) ? shot : std::nullopt;
  }
  return std::nullopt;
}

}  // namespace

double LeastCost(const PoseProblem& problem) {
  double least = kInfinity;
  for (const int level : {0, static_cast<int>(problem.levels.size()) - 1}) {
    if (const auto shot = CheapestShot(problem, level)) least = std::min(least, shot->cost);
  }
  return least;
}

std::optional<FoundRoute> SearchPoses(const PoseProblem& problem, const Surroundings& around,
                                      int& expansions) {
  if (auto direct = DirectRoute(problem, around)) return direct;
  PoseTree forward(1, problem, around);
  PoseTree backward(-1, problem, around);
  if (!forward.guide().has_way()) return std::nullopt;
  FoundRoute best;
  int last_chances = kLastChances;
  int end = expansions;
  int count = 0;
  for (; count < end && last_chances > 0; ++count) {
    if (count % 16 == 15 && around.deadline.Expired()) break;
    const bool has_route = best.cost < kInfinity;
    if (forward.is_exhausted() && (has_route || backward.is_exhausted())) break;
    if (forward.is_exhausted() || backward.is_exhausted() ||
        std::max(forward.stagnation(), backward.stagnation()) > kPatience) {
      --last_chances;
    }
    const bool goes_forward = backward.is_exhausted() ||
                              (!forward.is_exhausted() && (count < kHeadStart || count % 2 == 0));
    const double bound = kGoodEnough * best.cost;
    auto route = goes_forward ? forward.Grow(backward, bound) : backward.Grow(forward, bound);
    if (!route) continue;
    Shortcut(*route, problem, around);
    if (!has_route) end = std::min<int>(end, count + kLeastImproving + kImprovingShare * count);
    best = *std::move(route);
  }
  expansions -= count;
  if (best.cost == kInfinity) return std::nullopt;
  return best;
}

}  // namespace fairway
