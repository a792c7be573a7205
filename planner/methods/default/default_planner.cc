#include "fairway/planner/methods/default/default_planner.h"

#include <algorithm>
#include <array>
#include <utility>

#include "fairway/planner/methods/default/course_route.h"
#include "fairway/planner/methods/default/finish.h"
#include "fairway/planner/methods/default/steered_route.h"
#include "fairway/planner/methods/obstruction.h"
#include "fairway/planner/route/narrows.h"
#include "fairway/planner/safety/clearance.h"

namespace fairway {
namespace {

// What a gap must have to spare on each side, as shares of the vehicle's scale: at first, and after
// a route has proved too tight to smooth.
constexpr double kFirstSpare = 0.002;
constexpr double kSecondSpare = 0.1;
// A gap with less than this to spare must be approached square.
constexpr double kNarrowSpare = 0.3;

// Whether the shortest route for a disc is the answer, but for the way that it may be moving.
bool IsFreeDisc(const Query& query) {
  const auto is_free = [](const Endpoint& end) { return !end.curvature && !end.curvature_rate; };
  return query.profile.footprint.is_disc() && query.profile.turns_on_spot() &&
         query.mission.via.empty() && is_free(query.start) && is_free(query.mission.goal);
}

bool OfferStraightLine(const Task& task, Gate& gate) {
  const VehicleProfile& profile = task.query.profile;
  const Vec2 start = task.query.start.position;
  const Vec2 goal = task.query.mission.goal.position;
  double wanted = profile.footprint.radius + profile.safety_margin + profile.PreferredClearance();
  if (profile.PreferredClearance() == 0) wanted -= kMarginTolerance / 2;
  bool is_clear = true;
  double reach = std::max(wanted, 0.0);
  task.world.ForEachNear({start, goal}, reach, [&](const Feature& feature) {
    if (Distance(Segment{start, goal}, feature.core) - feature.radius > wanted) return;
    is_clear = false;
    reach = -1;
  });
  return is_clear && gate.Offer({{Bezier({start, goal})}});
}

// How much further than it must a taut route keeps from corners. A vehicle that is small for its
// turning radius needs that radius to get round them.
double CornerPadding(const VehicleProfile& profile, double radius) {
  return std::max({0.01 * profile.Scale(), profile.PreferredClearance(),
                   1.5 / profile.CurvatureLimit() - radius});
}

class Planner {
 public:
  Planner(const Task& task, Gate& gate)
      : task_(task),
        gate_(gate),
        profile_(task.query.profile),
        radius_(profile_.footprint.InnerRadius() + profile_.safety_margin),
        router_(task.world, radius_ + profile_.Scale(), task.deadline) {}

  std::optional<Failure> Run() {
    if (!IsFreeDisc(task_.query) && SteerAtOnce()) return std::nullopt;
    std::vector<Vec2> stops = {task_.query.start.position};
    stops.insert(stops.end(), task_.query.mission.via.begin(), task_.query.mission.via.end());
    stops.push_back(task_.query.mission.goal.position);
    std::vector<Route> taut(stops.size() - 1);
    for (size_t i = 0; i < taut.size(); ++i) {
      if (stops[i] == stops[i + 1]) continue;
      if (auto route = FindTaut(stops[i], stops[i + 1], kFirstSpare)) {
        taut[i] = *std::move(route);
      } else if (auto proof = ProveUnreachable(task_, router_, stops[i], stops[i + 1])) {
        return proof;
      } else if (auto tight = FindTaut(stops[i], stops[i + 1], 0)) {
        taut[i] = *std::move(tight);
      }
    }
    if (IsFreeDisc(task_.query) && !taut[0].empty()) {
      if (FinishTaut(taut[0])) return std::nullopt;
      if (task_.query.start_speed == 0) {
        const auto wider = FindTaut(stops[0], stops[1], kSecondSpare);
        if (wider && FinishTaut(*wider)) return std::nullopt;
      }
    }
    return PlanSteered(taut);
  }

 private:
  std::optional<Route> FindTaut(Vec2 from, Vec2 to, double spare) {
    const double radius = radius_ + spare * profile_.Scale() + kMarginTolerance;
    return router_.Find(from, to, radius, CornerPadding(profile_, radius)).route;
  }

  bool FinishTaut(const Route& taut) {
    const Query& query = task_.query;
    if (query.start_speed == 0) return Finish({taut, /*is_taut=*/true}, task_, gate_);
    if (query.start_speed < 0 || !query.start.heading) return false;
    const auto joined = SteeredRouter(task_, router_.mesh()).JoinTaut(taut);
    return joined && Finish(*joined, task_, gate_);
  }

  // The taut route serves a steered vehicle only for the headings at via points, and to find gaps
  // that are shut. Most plans need neither.
  bool SteerAtOnce() {
    const Query& query = task_.query;
    const PreparedMap& map = task_.world.map();
    const double width =
        map.passages()
            .Between(map.Locate(query.start.position), map.Locate(query.mission.goal.position))
            .width;
    if (!query.mission.via.empty() || !router_.holds_all() || width <= 2 * radius_) return false;
    const SteeredRouter steered(task_, router_.mesh());
    const Trip trip{
        .start = steered.StartOfQuery(), .goal = steered.GoalOfQuery(), .is_first_try = true};
    const auto coarse = steered.Find(trip, 0, 0);
    if (!coarse) return false;
    const auto sharper = steered.ShootSharply(trip, coarse->route);
    return (sharper && Finish(*sharper, task_, gate_)) || Finish(*coarse, task_, gate_);
  }

  // A search keeps some room in hand, so it misses the line along a wall that is on the margin.
  bool OfferGrazingLine() {
    if (task_.query.start.position == task_.query.mission.goal.position) return false;
    const Bezier line({task_.query.start.position, task_.query.mission.goal.position});
    return std::ranges::any_of(std::array{false, true}, [&](bool reverse) {
      // The gate would remember its objection to a line that was never a serious candidate.
      const Path path = {{line, reverse}};
      return Certify(path, task_.ClaimOf(Continuity::kG2), profile_, task_.world).certificate &&
             gate_.Offer(path);
    });
  }

  // A search seldom lands square in a gap with little to spare, so it is sent through the middles.
  bool ThreadNarrows(const std::vector<Route>& taut, const SteeredRouter& steered, Trip trip) {
    const std::vector<Via> given = std::exchange(trip.via, {});
    for (size_t i = 0; i < taut.size(); ++i) {
      const double width = 2 * (radius_ + kNarrowSpare * profile_.Scale());
      for (const Pose& narrow : NarrowsOf(taut[i], task_.world, width))
        trip.via.push_back({narrow.position, narrow.heading, narrow.heading});
      if (i < given.size()) trip.via.push_back(given[i]);
    }
    if (trip.via.size() == given.size()) return false;
    trip.is_first_try = true;
    const auto finish = [&](const CoarsePath& coarse) { return Finish(coarse, task_, gate_); };
    for (int effort = 0; effort < steered.effort_count() && !task_.deadline.Expired(); ++effort) {
      if (steered.FindAccepted(trip, effort, finish)) return true;
    }
    return false;
  }

  std::optional<Failure> PlanSteered(const std::vector<Route>& taut) {
    SteeredRouter steered(task_, router_.mesh());
    Trip trip{.start = steered.StartOfQuery(), .goal = steered.GoalOfQuery()};
    for (size_t i = 0; i + 1 < taut.size(); ++i) {
      const auto leaving =
          taut[i + 1].empty() ? std::nullopt : std::optional(taut[i + 1].front().start.heading);
      const auto arriving = taut[i].empty() ? leaving : taut[i].back().End().heading;
      trip.via.push_back({task_.query.mission.via[i], arriving.value_or(0),
                          leaving.value_or(arriving.value_or(0))});
    }
    bool has_routed = false;
    const auto finish = [&](const CoarsePath& coarse) {
      has_routed = true;
      return Finish(coarse, task_, gate_);
    };
    for (int effort = 0; effort < steered.effort_count() && !task_.deadline.Expired(); ++effort) {
      if (steered.FindAccepted(trip, effort, finish)) return std::nullopt;
      if (effort == 0 && OfferGrazingLine()) return std::nullopt;
      if (effort == 1 && ThreadNarrows(taut, steered, trip)) return std::nullopt;
    }
    return Failure{
        .message = has_routed ? "routes were found, but none could be smoothed within the limits"
                              : "no way was found that the vehicle can steer"};
  }

  const Task& task_;
  Gate& gate_;
  const VehicleProfile& profile_;
  double radius_;
  DiscRouter router_;
};

}  // namespace

std::optional<Failure> PlanByDefault(const Task& task, Gate& gate) {
  if (task.course) return PlanOnCourse(task, gate);
  if (IsFreeDisc(task.query) && task.query.start_speed == 0 && OfferStraightLine(task, gate)) {
    return std::nullopt;
  }
  return Planner(task, gate).Run();
}

}  // namespace fairway
