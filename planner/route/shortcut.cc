#include "fairway/planner/route/shortcut.h"

#include <algorithm>

namespace fairway {
namespace {

// A shortcut spans at most this many arcs, and longer ones are not tried after this many in a row
// were blocked.
constexpr int kLongestShortcut = 14;
constexpr int kMostBlocked = 4;
constexpr int kMostPasses = 2;
// A shortcut saves at least this share of the turning radius.
constexpr double kLeastSaving = 0.02;

class Shortcutter {
 public:
  Shortcutter(FoundRoute& route, const PoseProblem& problem, const Surroundings& around)
      : route_(route), arcs_(route.arcs), problem_(problem), around_(around) {}

  // Returns whether anything changed.
  bool Pass() {
    bool has_changed = false;
    double driven = 0;
    for (size_t first = 0; first + 1 < arcs_.size(); driven += std::abs(arcs_[first++].length)) {
      if (first == 0 || MayBorder(arcs_[first - 1])) has_changed |= ImproveFrom(first, driven);
    }
    return has_changed;
  }

 private:
  // A turn keeps the lines that ease it.
  bool MayBorder(const Arc& arc) const { return problem_.cost.easing == 0 || arc.curvature == 0; }

  // Between two arcs, the one outside the shortcut being `outer`.
  ShotEnd EndBeside(const Arc& outer, const Pose& pose, double radius) const {
    return {pose, radius, outer.gear(), problem_.cost.can_spin && outer.gear() != 0};
  }
  static ShotEnd EndAt(const SearchEnd& end, const Pose& pose, double radius) {
    return {pose, end.heading ? radius : 0, end.gear, end.may_spin};
  }

  bool ImproveFrom(size_t first, double driven) {
    FoundRoute best{.cost = route_.cost};
    int level = route_.levels[first];
    int blocked = 0;
    const size_t furthest = std::min<size_t>(arcs_.size(), first + kLongestShortcut);
    for (size_t end = first + 2; end <= furthest && blocked < kMostBlocked; ++end) {
      level = std::max(level, route_.levels[end - 1]);
      const bool is_last = end == arcs_.size();
      if (!is_last && !MayBorder(arcs_[end])) continue;
      const Resolution& resolution = problem_.levels[level];
      const double radius = 1 / resolution.limits.LimitAt(driven);
      const ShotEnd from = first == 0 ? EndAt(problem_.start, arcs_[0].start, radius)
                                      : EndBeside(arcs_[first - 1], arcs_[first].start, radius);
      const ShotEnd to = is_last ? EndAt(problem_.goal, arcs_.back().End(), radius)
                                 : EndBeside(arcs_[end], arcs_[end].start, radius);
      const auto cost_of = [&](std::span<const Arc> arcs) {
        return problem_.cost.Of(arcs, from.gear, to.gear);
      };
      const std::span<const Arc> old(&arcs_[first], end - first);
      const double old_cost = cost_of(old) + around_.zones.Of(old, resolution.zone_reach);
      const double worthwhile = old_cost - (route_.cost - best.cost) - kLeastSaving * radius;
      if (old_cost == kInfinity || Distance(from.pose.position, to.pose.position) >= worthwhile)
        continue;
      const auto shots = Shots(from, to, radius, problem_.cost, 1);
      if (shots.empty() || cost_of(shots[0]) >= worthwhile) continue;
      const Shot& shot = shots[0];
      const bool is_free = (shot.empty() || from.turning_radius > 0 ||
                            around_.space.Fits(shot[0].start, resolution.clearance)) &&
                           around_.space.Allows(shot, resolution.clearance);
      const double cost =
          is_free ? cost_of(shot) + around_.zones.Of(shot, resolution.zone_reach) : kInfinity;
      blocked = cost < worthwhile ? 0 : blocked + 1;
      if (blocked > 0) continue;
      FoundRoute shorter = Replaced(first, end, shot, level);
      shorter.cost = route_.cost - old_cost + cost;
      if (shorter.arcs.size() > first && SuitsStartSpeed(shorter.arcs, problem_))
        best = std::move(shorter);
    }
    if (best.arcs.empty()) return false;
    route_ = std::move(best);
    return true;
  }

  FoundRoute Replaced(size_t first, size_t end, const Shot& shot, int level) const {
    FoundRoute route = route_;
    route.arcs.insert(route.arcs.erase(route.arcs.begin() + first, route.arcs.begin() + end),
                      shot.begin(), shot.end());
    route.levels.insert(
        route.levels.erase(route.levels.begin() + first, route.levels.begin() + end), shot.size(),
        level);
    return route;
  }

  FoundRoute& route_;
  const Route& arcs_;
  const PoseProblem& problem_;
  const Surroundings& around_;
};

}  // namespace

void Shortcut(FoundRoute& route, const PoseProblem& problem, const Surroundings& around) {
  Shortcutter shortcutter(route, problem, around);
  for (int pass = 0; pass < kMostPasses && shortcutter.Pass(); ++pass) {
  }
}

}  // namespace fairway
