#include "fairway/planner/route/pose_search.h"

#include "fairway/planner/route/gap_judge.h"
#include "fairway/planner/route/pose_tree.h"
#include "fairway/planner/route/shortcut.h"

namespace fairway {
namespace {

// A route is good enough if none could be cheaper than this share of it.
constexpr double kGoodEnough = 0.97;
// Smoothing and proving an outline's path take so long that its route is worth more work.
constexpr double kGoodEnoughForOutline = 0.99;
// Most routes are found from the start alone in this many expansions, which spares the second
// tree's guide.
constexpr int kHeadStart = 24;
// Nor is the second tree started for a route that costs this little more than was expected.
constexpr double kSlightExcess = 0.1;
// After a first route, a better one is sought for the sum of these expansions: a few, more for an
// outline, a share of as many as the first took, and more if it costs up to twice what was
// expected.
constexpr int kLeastImproving = 4;
constexpr int kImprovingForOutline = 30;
constexpr double kImprovingShare = 0.1;
constexpr int kImprovingPerExcess = 300;
// It is sought at resolutions down to this one, or to the first route's.
constexpr int kLeastImprovingLevel = 3;
// A tree that has found no new ground in this many expansions is shut in. The other may still hit
// it with a shot, and has this many more.
constexpr int kPatience = 4000;
constexpr int kForwardPatience = 1200;  // for a vehicle that cannot shunt
constexpr int kLastChances = 200;
// One that has gone this much longer without new ground than the other is hemmed in.
constexpr int kHemmedIn = 20;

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

class Search {
 public:
  Search(const PoseProblem& problem, const Surroundings& around)
      : problem_(problem),
        around_(around),
        forward_(1, problem, around),
        backward_(-1, problem, around),
        gaps_(problem, around, forward_, backward_),
        patience_(problem.cost.can_reverse || problem.cost.can_spin ? kPatience
                                                                    : kForwardPatience) {}

  SearchResult Run(int most_expansions) {
    if (forward_.guide().length() == kInfinity) return {};
    // The guide samples, so it can miss a lawful way, but seldom one that takes long to find.
    end_ = forward_.guide().is_lawful() ? most_expansions
                                        : std::min<int>(most_expansions, patience_ / 2);
    int last_chances = kLastChances;
    for (int& count = result_.expansions; count < end_ && last_chances > 0; ++count) {
      if (count % 16 == 15 && around_.deadline.Expired()) break;
      if (forward_.is_exhausted() && (result_.route || backward_.is_exhausted())) break;
      if (!result_.route) gaps_.Review();
      if (IsShutIn(forward_) || IsShutIn(backward_) || gaps_.hopeless_stall() > patience_)
        --last_chances;
      auto route = IsForwardsTurn() ? forward_.Grow(backward_) : backward_.Grow(forward_);
      if (route) Keep(*std::move(route), most_expansions);
    }
    result_.is_start_shut_in = !result_.route && IsShutIn(forward_);
    result_.is_goal_shut_in = !result_.route && IsShutIn(backward_);
    return std::move(result_);
  }

 private:
  bool IsShutIn(const PoseTree& tree) const {
    return tree.is_exhausted() || tree.stagnation() > patience_;
  }

  // The trees take turns, but one that is hemmed in has most of them: it is what holds up the
  // route.
  bool IsForwardsTurn() const {
    if (forward_.is_exhausted() || backward_.is_exhausted()) return backward_.is_exhausted();
    const int count = result_.expansions;
    if (count < head_start_) return true;
    const int lead = forward_.stagnation() - backward_.stagnation();
    return std::abs(lead) < kHemmedIn ? count % 2 == 0 : (count % 8 == 0) == (lead < 0);
  }

  // Takes `route` as the best so far, and decides how long a better one is worth looking for.
  void Keep(FoundRoute route, int most_expansions) {
    const int count = result_.expansions;
    const bool is_disc = around_.space.body().is_disc();
    const double expected = std::max(forward_.estimate(), LeastCost(problem_));
    Shortcut(route, problem_, around_, (1 + kSlightExcess) * expected);
    if (!result_.route) first_found_ = count;
    const double excess = route.cost < 2 * expected ? std::max(route.cost / expected - 1, 0.0) : 1;
    const double until = first_found_ * (1 + kImprovingShare) + kLeastImproving +
                         (is_disc ? 0 : kImprovingForOutline) + kImprovingPerExcess * excess;
    end_ = std::min(most_expansions, static_cast<int>(until));
    if (count < head_start_) head_start_ = excess < kSlightExcess ? end_ : count;
    int finest = kLeastImprovingLevel;
    for (const int level : route.levels) finest = std::max(finest, level);
    for (PoseTree* tree : {&forward_, &backward_})
      tree->Narrow((is_disc ? kGoodEnough : kGoodEnoughForOutline) * route.cost, finest);
    result_.route = std::move(route);
  }

  const PoseProblem& problem_;
  const Surroundings& around_;
  PoseTree forward_;
  PoseTree backward_;
  GapJudge gaps_;
  int patience_;
  int head_start_ = kHeadStart;
  int first_found_ = 0;
  int end_ = 0;
  SearchResult result_;
};

}  // namespace

double LeastCost(const PoseProblem& problem) {
  double least = kInfinity;
  for (const int level : {0, static_cast<int>(problem.levels.size()) - 1}) {
    if (const auto shot = CheapestShot(problem, level)) least = std::min(least, shot->cost);
  }
  return least;
}

SearchResult SearchPoses(const PoseProblem& problem, const Surroundings& around,
                         int most_expansions) {
  if (auto direct = DirectRoute(problem, around)) return {std::move(direct)};
  return Search(problem, around).Run(most_expansions);
}

}  // namespace fairway
