#include "fairway/planner/methods/default/default_planner.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "fairway/planner/geometry/text.h"
#include "fairway/planner/methods/default/course_route.h"
#include "fairway/planner/methods/default/ends.h"
#include "fairway/planner/methods/default/finish.h"
#include "fairway/planner/methods/default/steered_route.h"
#include "fairway/planner/methods/obstruction.h"
#include "fairway/planner/route/join.h"
#include "fairway/planner/safety/clearance.h"

namespace fairway {
namespace {

// Whether the shortest route for a disc is the answer, but for zones and the way that it is moving.
// It turns on the spot to face along that route, unless the mission has turns weighed against
// bends.
bool IsFreeDisc(const Query& query) {
  const auto is_free = [](const Endpoint& end) { return !end.curvature && !end.curvature_rate; };
  const bool weighs_turns =
      query.mission.may_stop_to_turn && (query.start.heading || query.mission.goal.heading);
  return !weighs_turns && query.profile.footprint.is_disc() && query.profile.turns_on_spot() &&
         query.mission.via.empty() && query.mission.approach_distance == 0 &&
         is_free(query.start) && is_free(query.mission.goal);
}

// `route` in `gear`, with the turns on the spot at its ends.
Route DrivenIn(int gear, Route route, const Query& query) {
  for (Arc& arc : route) {
    if (gear < 0)
      arc = {{arc.start.position, arc.start.heading + kPi}, -arc.curvature, -arc.length, arc.spin};
  }
  const auto spin = [](Vec2 place, double from, double to) {
    return Arc{.start = {place, from}, .spin = WrapAngle(to - from)};
  };
  const Pose first = route.front().start;
  const Pose last = route.back().End();
  const Arc leaving =
      spin(first.position, query.start.heading.value_or(first.heading), first.heading);
  const Arc arriving =
      spin(last.position, last.heading, query.mission.goal.heading.value_or(last.heading));
  if (leaving.spin != 0 && query.start_speed == 0) route.insert(route.begin(), leaving);
  if (arriving.spin != 0) route.push_back(arriving);
  return route;
}

// The same, forwards or in reverse as is quicker.
Route WithSpins(const Route& taut, const SearchSetup& setup) {
  const Query& query = setup.task().query;
  Route forwards = DrivenIn(1, taut, query);
  if (!query.profile.can_reverse || query.start_speed != 0) return forwards;
  Route backwards = DrivenIn(-1, taut, query);
  const DrivingCost cost = setup.ProblemFor(0).cost;
  return cost.Of(backwards) < cost.Of(forwards) ? backwards : forwards;
}

// The line from the start to the goal, if the vehicle can take it as it stands and nothing is
// better.
std::optional<Arc> StraightLine(const SearchSetup& setup) {
  const Query& query = setup.task().query;
  const VehicleProfile& profile = query.profile;
  const Segment track{query.start.position, query.mission.goal.position};
  if (!query.mission.via.empty() || track.a == track.b) return std::nullopt;
  Arc line{{track.a, AngleOf(track.b - track.a)}, 0, Distance(track.a, track.b)};
  if (IsFreeDisc(query) && query.start_speed == 0) {
    const Route route = WithSpins({line}, setup);
    line = route[route[0].gear() == 0 ? 1 : 0];
  } else {
    const auto is_along = [&](const Endpoint& end) {
      return end.curvature.value_or(0) == 0 && end.curvature_rate.value_or(0) == 0 &&
             std::abs(WrapAngle(end.heading.value_or(line.start.heading) - line.start.heading)) <=
                 1e-7;
    };
    const auto suits = [&] { return is_along(query.start) && is_along(query.mission.goal); };
    if (!suits()) {
      line = {{track.a, line.start.heading + kPi}, 0, -line.length};
      const bool is_short = -line.length <= std::max(query.mission.approach_distance, setup.size());
      if (!profile.can_reverse || (profile.TopSpeed(true) < profile.max_speed && !is_short) ||
          !suits())
        return std::nullopt;
    }
    if (query.start_speed * line.length < 0 ||
        std::abs(line.length) < TurnLimitsOf(query).StoppingDistance() * (1 - 1e-7)) {
      return std::nullopt;
    }
  }
  const Vec2 facing = Direction(line.start.heading);
  const auto clearance = [&](const Segment& part, double limit) {
    return setup.body()
        .Nearest(setup.task().world, part - track.a, facing, limit, track.a, limit)
        .distance;
  };
  double wanted = profile.safety_margin + profile.PreferredClearance();
  // Between two ends that are on the margin, a body could not turn away from a wall or back to it.
  const double grazing = profile.safety_margin + setup.spare() / 8;
  if (!setup.body().is_disc() && clearance({track.a, track.a}, grazing) < grazing)
    wanted = profile.safety_margin;
  wanted = std::max(wanted - kMarginTolerance / 2, 1e-9);
  if (clearance(track, wanted) < wanted || setup.zones().Of({&line, 1}, 0) > 0) return std::nullopt;
  return line;
}

// None if it meets a zone, or a moving disc cannot join it with ease.
std::optional<CoarsePath> DiscRouteOf(const Route& taut, const SearchSetup& setup) {
  const Task& task = setup.task();
  const Query& query = task.query;
  std::optional<Route> route = taut;
  if (query.start_speed != 0) {
    if (query.start_speed < 0 || !query.start.heading) return std::nullopt;
    PoseProblem problem = setup.ProblemFor(0);
    problem.start = {query.start.position, query.start.heading, 1};
    route = Join(taut, problem, FreeSpace(task.world, setup.body(), nullptr, 0));
    if (!route) return std::nullopt;
  }
  route = WithSpins(*route, setup);
  if (setup.zones().Of(*route, setup.spare()) > 0) return std::nullopt;
  return CoarsePath{*std::move(route), /*is_taut=*/true};
}

// "a vehicle 1.80 m wide that has a turning radius of 5.00 m and cannot reverse"
std::string VehicleText(const Task& task) {
  const VehicleProfile& profile = task.query.profile;
  const std::string turning =
      profile.max_curvature ? "has a turning radius of " + LengthText(1 / *profile.max_curvature)
      : task.may_stop_to_turn() ? "turns on the spot"
                                : "turns on the spot only at the ends, without may_stop_to_turn,";
  const std::string moving = task.query.start_speed == 0 ? ""
                                                         : absl::StrFormat(", starting at %.3g m/s",
                                                                           task.query.start_speed);
  return absl::StrCat("a vehicle ", LengthText(2 * Body(profile.footprint).half_width()),
                      " wide that ", turning,
                      profile.can_reverse ? " and can reverse" : " and cannot reverse", moving);
}

// Why no route was found, as far as a disc can tell.
Failure Diagnose(const SearchSetup& setup, DiscRouter& router) {
  const Task& task = setup.task();
  const Mission& mission = task.query.mission;
  std::vector<Vec2> stops = {task.query.start.position};
  // With a tolerance, a via point need not be reached itself.
  if (task.via_tolerance() <= kViaTolerance * task.query.profile.Scale())
    stops.insert(stops.end(), mission.via.begin(), mission.via.end());
  stops.push_back(mission.goal.position);
  std::optional<int> wrong_way;
  for (size_t i = 1; i < stops.size() && !task.deadline.Expired(); ++i) {
    if (stops[i - 1] == stops[i]) continue;
    if (auto proof = ProveUnreachable(task, router, stops[i - 1], stops[i])) return *proof;
    if (wrong_way || task.world.map().zones().empty()) continue;
    if (const auto taut = TautRoute(task, router, stops[i - 1], stops[i]))
      wrong_way = setup.zones().WrongWay(*taut);
  }
  if (Arrivals(setup, FreeSpace(task.world, setup.body(), nullptr, 0), 0).empty()) {
    return {Outcome::kGoalBlocked,
            "the straight approach to the goal is blocked, or goes against a one-way zone"};
  }
  if (StartsOverlapped(task, setup.body()) &&
      Departures(setup, FreeSpace(task.world, setup.body(), nullptr, 0), 0).empty()) {
    return {Outcome::kStartBlocked, OverlapAtStart(task)};
  }
  if (!wrong_way) return {.message = "no way was found for " + VehicleText(task)};
  return {.message = absl::StrCat("no lawful way was found; the shortest goes against one-way ",
                                  task.world.map().zones().NameOf(*wrong_way))};
}

}  // namespace

std::optional<Failure> PlanByDefault(const Task& task, Gate& gate) {
  const SearchSetup setup(task);
  if (task.course) return PlanOnCourse(setup, gate);
  const Query& query = task.query;
  if (const GivenRoute* given = task.options.given) {
    if (Finish(
            {.route = DrivenIn(1, given->route, query), .is_rough = true, .fences = given->fences},
            setup, gate))
      return std::nullopt;
    return Failure{.message = "the route could not be smoothed within the limits"};
  }
  const Vec2 start = query.start.position;
  const Vec2 goal = query.mission.goal.position;
  if (const auto line = StraightLine(setup);
      line && gate.Offer({{Bezier({start, goal}), line->gear() < 0}})) {
    return std::nullopt;
  }
  DiscRouter router(task.world,
                    setup.body().half_width() + query.profile.safety_margin + query.profile.Scale(),
                    task.deadline);
  if (IsFreeDisc(query) && !StartsOverlapped(task, setup.body())) {
    const auto taut = TautRoute(task, router, start, goal);
    const auto coarse = taut ? DiscRouteOf(*taut, setup) : std::nullopt;
    if (coarse && Finish(*coarse, setup, gate)) return std::nullopt;
    if (auto proof = taut ? std::nullopt : ProveUnreachable(task, router, start, goal))
      return proof;
  }
  bool has_routed = false;
  for (int caution = 0; caution < setup.caution_count() && !task.deadline.Expired(); ++caution) {
    const auto coarse = SteeredRoute(setup, router, {.via = query.mission.via}, caution);
    if (coarse && Finish(*coarse, setup, gate)) return std::nullopt;
    // More caution finds no way where less found none, unless it was the easing that did not fit.
    if (!coarse && setup.ProblemFor(caution).cost.easing == 0) break;
    has_routed = true;
  }
  if (!has_routed) return Diagnose(setup, router);
  return Failure{.message = "routes were found, but none could be smoothed within the limits"};
}

}  // namespace fairway
