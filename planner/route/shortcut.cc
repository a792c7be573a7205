#include "fairway/planner/route/shortcut.h"

#include <algorithm>

namespace fairway {
namespace {

// A shortcut spans at most this many arcs, and longer ones are not tried after this many in a row
// were blocked.
constexpr int kLongestShortcut = 14;
constexpr int kMostBlocked = 4;
constexpr int kMostPasses = 3;
// In turning radii: shorter arcs are not halved.
constexpr double kShortestHalved = 0.5;
// A shortcut saves at least this share of the turning radius.
constexpr double kLeastSaving = 0.02;

class Shortcutter {
 public:
  Shortcutter(FoundRoute& route, const PoseProblem& problem, const Surroundings& around)
      : route_(route), arcs_(route.arcs), problem_(problem), around_(around) {}

  void Pass() {
    double driven = 0;
    for (size_t first = 0; first + 1 < arcs_.size(); driven += std::abs(arcs_[first++].length)) {
      if (first == 0 || MayBorder(arcs_[first - 1])) ImproveFrom(first, driven);
    }
  }

  // Gives shortcuts more places to begin and end at, on the lines and round the stops.
  void HalveArcs() {
    FoundRoute halved{.cost = route_.cost};
    for (size_t i = 0; i < arcs_.size(); ++i) {
      const Arc& arc = arcs_[i];
      const double shortest =
          problem_.levels[0].radius() * kShortestHalved + 4 * problem_.cost.easing;
      const double share = std::min(problem_.levels[0].step / std::abs(arc.length), 0.5);
      std::vector<double> cuts = {0, 1};
      if (std::abs(arc.length) > shortest && MayBorder(arc))
        cuts = share < 0.35 ? std::vector{0.0, share, 1 - share, 1.0} : std::vector{0.0, 0.5, 1.0};
      for (size_t k = 1; k < cuts.size(); ++k) {
        halved.arcs.push_back(arc.Part(cuts[k - 1], cuts[k]));
        halved.levels.push_back(route_.levels[i]);
      }
    }
    route_ = std::move(halved);
  }

  // Makes one arc of each run that has one curvature.
  void MergeArcs() {
    FoundRoute merged{.cost = route_.cost};
    for (size_t i = 0; i < arcs_.size(); ++i) {
      const Arc& arc = arcs_[i];
      if (i > 0 && arc.length * arcs_[i - 1].length > 0 &&
          arc.curvature == arcs_[i - 1].curvature) {
        merged.arcs.back().length += arc.length;
        merged.levels.back() = std::max(merged.levels.back(), route_.levels[i]);
      } else {
        merged.arcs.push_back(arc);
        merged.levels.push_back(route_.levels[i]);
      }
    }
    route_ = std::move(merged);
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

  void ImproveFrom(size_t first, double driven) {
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
    if (!best.arcs.empty()) route_ = std::move(best);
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

void Shortcut(FoundRoute& route, const PoseProblem& problem, const Surroundings& around,
              double enough) {
  Shortcutter shortcutter(route, problem, around);
  shortcutter.Pass();
  shortcutter.MergeArcs();
  for (int pass = 1; pass < kMostPasses && route.cost > enough; ++pass) {
    const double before = route.cost;
    shortcutter.HalveArcs();
    shortcutter.Pass();
    shortcutter.MergeArcs();
    if (route.cost > 0.99 * before) break;
  }
}

}  // namespace fairway
