#include "fairway/planner/methods/default/steered_route.h"

#include <array>

#include "fairway/planner/route/join.h"
#include "fairway/planner/safety/clearance.h"

namespace fairway {
namespace {

struct Effort {
  double steering;   // the share of the limits that a route uses
  double clearance;  // beyond the margin, as a share of the vehicle's scale
  int fineness;
  int expansions;
  // Of the guide: 0 is half of the body's width, and 1 its outer radius. Negative: its inner.
  double girth;
};
constexpr std::array<Effort, 5> kEfforts = {{{0.94, 0.1, 0, 5000, 0},
                                             {0.96, 0.04, 1, 25'000, 0},
                                             {0.975, 0.02, 2, 60'000, 0},
                                             {0.985, 0.008, 2, 100'000, 0.4},
                                             {0.985, 0.002, 3, 200'000, -1}}};
constexpr int kHurriedEfforts = 2;
constexpr int kHurriedExpansions = 1000;
constexpr int kFirstTryExpansions = 300;

struct Caution {
  double steering;  // multiplies the effort's share
  double room;      // multiplies the effort's clearance
  // For steering with a limited rate:
  double winding = 1;    // the share of the curvature that it has time to wind on to
  bool unwinds = false;  // it is straightened before the first turn and after the last
  bool eases = false;    // it is given a line between turns
};
using Cautions = std::array<Caution, SteeredRouter::kCautionCount>;
constexpr Cautions kForQuickSteering = {{{1, 1}, {0.82, 2}, {0.82 * 0.82, 3}}};
constexpr Cautions kForSlowSteering = {
    {{.steering = 1, .room = 1},
     {.steering = 1, .room = 2, .unwinds = true, .eases = true},
     {.steering = 0.82, .room = 3, .winding = 0.6, .unwinds = true}}};

const Caution& CautionOf(const VehicleProfile& profile, int caution) {
  return (profile.max_curvature_rate ? kForSlowSteering : kForQuickSteering)[caution];
}

// The share of the steering rate that a route counts on.
constexpr double kRateShare = 0.8;

// Headings tried for a body that has room for only part of a turn on the spot.
constexpr int kSpinHeadings = 24;

}  // namespace

struct SteeredRouter::Attempt {
  Trip trip;
  PoseProblem problem;
  CoarsePath coarse;
  int searches_left;
};

SteeredRouter::SteeredRouter(const Task& task, const PatchedMesh& mesh)
    : task_(task), mesh_(mesh), profile_(task.query.profile), body_(profile_.footprint) {}

int SteeredRouter::effort_count() const {
  return task_.options.is_hurried ? kHurriedEfforts : static_cast<int>(kEfforts.size());
}

std::vector<double> SteeredRouter::SpinHeadings(const Endpoint& end,
                                                std::optional<double> station) const {
  if (!end.heading || body_.is_disc()) return {};
  const Stretch stretch = station ? task_.course->Around(*station, body_) : Stretch{};
  const ClearanceRule rule{.margin =
                               profile_.safety_margin + kEfforts[0].clearance * profile_.Scale()};
  const double step = 2 * kPi / kSpinHeadings;
  std::vector<double> headings = {*end.heading};
  for (const int side : {1, -1}) {
    for (int i = 0; i < kSpinHeadings / 2; ++i) {
      const Pose from{end.position, *end.heading + side * i * step};
      if (ProveSpin(from, side * step, body_, task_.world, station ? &stretch : nullptr, rule)
              .conflict)
        break;
      // Just short of half a turn, so that the shorter way round is the one that was proved.
      headings.push_back(from.heading + side * step * (i + 1 == kSpinHeadings / 2 ? 0.99 : 1));
    }
  }
  if (std::ssize(headings) > kSpinHeadings) headings.clear();
  return headings;
}

SearchEnd SteeredRouter::StartOfQuery() const {
  const Endpoint& start = task_.query.start;
  const double speed = task_.query.start_speed;
  SearchEnd end{
      .position = start.position, .gear = (speed > 0) - (speed < 0), .curvature = start.curvature};
  if (profile_.turns_on_spot() && speed == 0) {
    end.headings = SpinHeadings(
        start, task_.course ? std::optional(task_.course->from_station) : std::nullopt);
  } else if (start.heading) {
    end.headings = {*start.heading};
  }
  return end;
}

SearchEnd SteeredRouter::GoalOfQuery() const {
  const Endpoint& goal = task_.query.mission.goal;
  SearchEnd end{.position = goal.position, .curvature = goal.curvature};
  if (profile_.turns_on_spot()) {
    end.headings =
        SpinHeadings(goal, task_.course ? std::optional(task_.course->to_station) : std::nullopt);
  } else if (goal.heading) {
    end.headings = {*goal.heading};
  }
  return end;
}

PoseProblem SteeredRouter::ProblemFor(const Trip& trip, int effort, int caution) const {
  const Effort& level = kEfforts[effort];
  const Caution& care = CautionOf(profile_, caution);
  const double size = std::max(body_.outer_radius() + profile_.safety_margin, profile_.Scale());
  PoseProblem problem{
      .steering =
          TurnLimitsOf(task_.query).After(trip.driven).Scaled(level.steering * care.steering),
      .fineness = level.fineness,
      .max_expansions = trip.is_first_try          ? kFirstTryExpansions
                        : task_.options.is_hurried ? kHurriedExpansions
                                                   : level.expansions};
  double& curvature = problem.steering.max_curvature;
  // A vehicle that could turn more sharply than it needs to begins with wide turns, and each
  // effort tightens them before it shortens the moves.
  const double comfortable = 1 / std::max(0.8 * size, trip.least_radius);
  if (comfortable < curvature) {
    const int spare = std::ilogb(curvature / comfortable);
    curvature = std::min(curvature, std::ldexp(comfortable, effort));
    problem.fineness = std::max(level.fineness - spare, 0);
  }
  double winding = 0;  // how far winding the steering on moves a turn sideways
  double easing = 0;
  if (const auto rate = profile_.max_curvature_rate) {
    // Winding on to this curvature turns the vehicle a quarter of a radian, at the first effort.
    curvature = std::min(curvature, std::sqrt(*rate * (0.5 + 0.25 * effort)) * care.winding);
    winding = Square(curvature / *rate) * curvature / 24;
    if (care.eases) easing = curvature / (2 * kRateShare * *rate);
  }
  problem.clearance =
      profile_.safety_margin +
      care.room * (level.clearance * profile_.Scale() + std::ldexp(winding, -effort)) +
      16 * RoundingAt(trip.start.position);
  problem.guide_radius =
      body_.inner_radius() > 0 || body_.is_disc() ? body_.inner_radius() + problem.clearance : 0;
  if (level.girth >= 0 && !body_.is_disc()) {
    const auto [right, left] = std::ranges::minmax(body_.corners(), {}, &Vec2::y);
    problem.wide_guide_radius =
        std::lerp((left.y - right.y) / 2, body_.outer_radius(), level.girth) + problem.clearance;
  }
  problem.cost = {.can_reverse = profile_.can_reverse,
                  .reverse_factor = 1.2,
                  .gear_change = 1 / curvature + size,
                  .shortest_run = std::min(0.03 * size, 0.1 / curvature) / (1 + effort),
                  .easing = easing};
  return problem;
}

std::optional<Route> SteeredRouter::Connect(const Attempt& attempt, const SearchEnd& from,
                                            const SearchEnd& to, bool is_last) const {
  PoseProblem problem = attempt.problem;
  problem.start = from;
  problem.goal = to;
  problem.steering = problem.steering.After(Length(attempt.coarse.route));
  problem.ends_at_rest = is_last && attempt.trip.ends_at_rest;
  const double margin = profile_.safety_margin;
  const double tolerance = (problem.clearance - margin) / 4;
  FreeSpace space(task_.world, body_, attempt.trip.stretch, tolerance);
  for (const SearchEnd* end : {&from, &to}) {
    if (end->headings.empty() && !body_.is_disc()) continue;
    const double clearance =
        space.ClearanceAt({end->position, end->headings.empty() ? 0 : end->headings[0]},
                          problem.clearance + 2 * tolerance);
    if (clearance >= problem.clearance + 2 * tolerance) continue;
    const double kept = std::max(clearance - std::min(tolerance, clearance / 4), 0.0);
    if (clearance < margin && end == &from) {
      problem.escape_clearance = kept;
      problem.guide_radius = std::min(problem.guide_radius, body_.inner_radius() + kept);
    } else {
      space.Relax(end->position, 1 / problem.steering.max_curvature + body_.outer_radius(),
                  std::min(kept, problem.clearance));
    }
  }
  return SearchPoses(problem, space, mesh_, task_.deadline);
}

// Tries a few headings at each via point, and goes back on one that leads nowhere.
bool SteeredRouter::Extend(Attempt& attempt, size_t next_via, const SearchEnd& from) const {
  Route& route = attempt.coarse.route;
  const auto& via = attempt.trip.via;
  const double tolerance = kViaTolerance * profile_.Scale() / 2;
  const auto is_needless = [&](size_t i) {
    return Distance(via[i].position, from.position) <= tolerance ||
           (i + 1 == via.size() &&
            Distance(via[i].position, attempt.trip.goal.position) <= tolerance);
  };
  while (next_via < via.size() && is_needless(next_via)) ++next_via;
  if (next_via == via.size()) {
    const auto last = Connect(attempt, from, attempt.trip.goal, true);
    if (last) route.insert(route.end(), last->begin(), last->end());
    return last.has_value();
  }
  const auto& [position, arriving, leaving] = via[next_via];
  const double halfway = arriving + WrapAngle(leaving - arriving) / 2;
  const size_t before = route.size();
  for (const std::vector<double>& headings :
       {std::vector{halfway}, {leaving}, {}, {halfway + kPi}}) {
    if (--attempt.searches_left < 0) return false;
    const auto leg = Connect(attempt, from, {position, headings}, false);
    if (!leg || leg->empty()) continue;
    route.insert(route.end(), leg->begin(), leg->end());
    attempt.coarse.pins.push_back({position, Length(route)});
    if (Extend(attempt, next_via + 1,
               {position, {route.back().End().heading}, route.back().gear()}))
      return true;
    route.resize(before);
    attempt.coarse.pins.pop_back();
  }
  return false;
}

// The arcs on which the steering goes from the curvature that `end` must have to straight, and has
// room to wind on again: away from a start (`sense` 1) or into a goal (-1). If they are free, moves
// `end` to their far side.
Route SteeredRouter::Unwind(const Attempt& attempt, SearchEnd& end, int sense) const {
  if (!end.curvature || end.headings.size() != 1) return {};
  const double rate = kRateShare * *profile_.max_curvature_rate;
  const double unwinding = std::abs(*end.curvature) / rate;
  const double winding =
      attempt.problem.cost.easing > 0 ? 0 : attempt.problem.steering.max_curvature / rate;
  const FreeSpace space(task_.world, body_, attempt.trip.stretch, 0.01 * profile_.Scale());
  for (const int gear : {1, -1}) {
    if (gear * end.gear < 0 || (gear < 0 && !profile_.can_reverse)) continue;
    Route arcs;
    Pose pose{end.position, end.headings[0]};
    for (const auto& [share, length] :
         {std::pair(0.75, unwinding / 2), {0.25, unwinding / 2}, {0.0, winding / 2}}) {
      const Arc arc{pose, share * *end.curvature, sense * gear * length};
      pose = arc.End();
      if (length > 0)
        arcs.insert(sense > 0 ? arcs.end() : arcs.begin(),
                    sense > 0 ? arc : Arc{pose, arc.curvature, -arc.length});
    }
    if (!space.Allows(arcs, profile_.safety_margin)) continue;
    end = {pose.position, {pose.heading}, gear};
    return arcs;
  }
  return {};
}

std::optional<CoarsePath> SteeredRouter::ShootSharply(const Trip& trip, const Route& route) const {
  constexpr double kWorthwhileShare = 0.93;
  if (profile_.turns_on_spot() || profile_.can_reverse || profile_.max_curvature_rate ||
      task_.query.start_speed != 0) {
    return std::nullopt;
  }
  const Effort& finest = kEfforts.back();
  const double radius = 1 / (finest.steering * *profile_.max_curvature);
  const auto end_at = [&](const SearchEnd& end) {
    return end.headings.empty() ? ShotEnd{{end.position}}
                                : ShotEnd{{end.position, end.headings[0]}, radius};
  };
  const double room = finest.clearance * profile_.Scale();
  const FreeSpace space(task_.world, body_, nullptr, room);
  for (const Shot& shot : Shots(end_at(trip.start), end_at(trip.goal), radius, {}, 2)) {
    if (Length(shot) < kWorthwhileShare * Length(route) &&
        space.Allows(shot, profile_.safety_margin + room)) {
      return CoarsePath{{shot.begin(), shot.end()}};
    }
  }
  return std::nullopt;
}

std::optional<CoarsePath> SteeredRouter::JoinTaut(const Route& taut) const {
  const Trip trip{.start = StartOfQuery()};
  PoseProblem problem = ProblemFor(trip, 0, 0);
  problem.start = trip.start;
  // The shot ends on the taut route, which keeps little more than the margin.
  const double tolerance = kEfforts.back().clearance * profile_.Scale();
  problem.clearance = profile_.safety_margin + tolerance;
  auto route = Join(taut, problem, FreeSpace(task_.world, body_, nullptr, tolerance));
  if (!route) return std::nullopt;
  return CoarsePath{*std::move(route), /*is_taut=*/true};
}

std::optional<CoarsePath> SteeredRouter::Find(const Trip& trip, int effort, int caution) const {
  Attempt attempt{
      trip, ProblemFor(trip, effort, caution), {}, 8 + 3 * static_cast<int>(trip.via.size())};
  Route& route = attempt.coarse.route;
  Route run_in;
  if (CautionOf(profile_, caution).unwinds) {
    route = Unwind(attempt, attempt.trip.start, 1);
    run_in = Unwind(attempt, attempt.trip.goal, -1);
  }
  if (!Extend(attempt, 0, attempt.trip.start)) return std::nullopt;
  route.insert(route.end(), run_in.begin(), run_in.end());
  return std::move(attempt.coarse);
}

bool SteeredRouter::FindAccepted(const Trip& trip, int effort,
                                 absl::FunctionRef<bool(const CoarsePath&)> accept) const {
  for (int caution = 0; caution < kCautionCount; ++caution) {
    const std::optional<CoarsePath> coarse = Find(trip, effort, caution);
    if (coarse && accept(*coarse)) return true;
    // More caution finds no way where less found none, unless it was the lines that did not fit.
    if (!coarse && !CautionOf(profile_, caution).eases) break;
  }
  return false;
}

}  // namespace fairway
