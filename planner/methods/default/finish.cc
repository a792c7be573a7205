#include "fairway/planner/methods/default/finish.h"

#include <algorithm>

#include "fairway/planner/methods/obstruction.h"

namespace fairway {
namespace {

// Spans are halved this many times before a route is given up.
constexpr int kMostFineness = 2;
// A run between stops that is shorter than this share of the vehicle's size is a shunt.
constexpr double kShunt = 0.5;

double MedianWidth(const CourseRange& range) {
  std::vector<double> widths;
  for (const Leg& leg : range.course->Between(range.from_station, range.to_station)) {
    widths.push_back(2 * leg.half_width);
  }
  std::ranges::nth_element(widths, widths.begin() + widths.size() / 2);
  return widths[widths.size() / 2];
}

// The radius beyond which a bend is not worth a longer path. Without one, a path would swell to
// fill a course that is about as wide as it is long.
double WidestBend(const Course& course, double width) {
  const double length = course.length();
  return std::clamp(length * std::max(0.1, 0.05 * length / width), 0.01 * width, 30 * width);
}

// What the smoother aims for, and how far it may go to get there.
SmoothingProblem StyleOf(const CoarsePath& coarse, const SearchSetup& setup) {
  const Task& task = setup.task();
  const Body& body = setup.body();
  const VehicleProfile& profile = task.query.profile;
  const double size = std::max(body.outer_radius() + profile.safety_margin, profile.Scale());
  const double turning_radius = profile.max_curvature ? 1 / *profile.max_curvature : 0;
  SmoothingProblem style{.scale = profile.Scale(),
                         .margin = profile.safety_margin,
                         .preferred_clearance = profile.PreferredClearance(),
                         .steering = TurnLimitsOf(task.query),
                         .max_curvature_rate = profile.max_curvature_rate};
  if (!task.world.map().zones().empty()) style.zones = &setup.zones();
  // A point has no width to absorb the smoother's errors, so it is given a little room.
  const double body_room = body.is_disc() ? body.outer_radius() + profile.safety_margin : kInfinity;
  style.preferred_clearance =
      std::max(style.preferred_clearance, 0.1 * profile.Scale() - body_room);

  // The radius of a free bend: no wider than it must be when the shortest path is asked for, and
  // otherwise wide enough to keep up some speed.
  double ease = std::max(0.4 * std::min(size, 4 * profile.Scale()), 0.3 * turning_radius);
  const bool has_slack = !coarse.pins.empty() && coarse.pins[0].tolerance > 0;
  if (profile.PreferredClearance() > 0 || has_slack) {
    const double at_top_speed =
        std::max(Square(profile.max_speed) / profile.max_lateral_acceleration,
                 profile.max_speed / profile.max_yaw_rate.value_or(kInfinity));
    ease = std::max(ease, std::min(at_top_speed / 2, 4 * size + turning_radius / 2));
  }
  style.bending_weight = Square(ease);
  style.detail = 0.45 * std::max({ease, turning_radius, std::min(size, 4 * profile.Scale())});
  const bool is_nearly_done = coarse.is_taut && profile.PreferredClearance() == 0;
  style.stride = is_nearly_done ? 0.4 * size : std::max(style.detail, style.preferred_clearance);
  style.improving_steps = is_nearly_done ? 1 : coarse.is_rough ? 14 : 6;
  style.least_gain = 1e-3;
  if (!body.is_disc())
    style.stride = std::min(style.stride, std::max(body.inner_radius(), profile.Scale()) / 2);

  if (task.course) {  // least bending; a trace of length keeps loops from swelling
    const double width = MedianWidth(*task.course);
    style.course = task.course->course;
    style.bending_weight = Square(width);
    style.length_weight = Square(width / WidestBend(*style.course, width));
    style.detail = std::max(style.detail, width / 2);
    style.stride = body.is_disc() ? width / 3 : std::min(width / 3, body.outer_radius());
    style.improving_steps = 16;
  }
  return style;
}

// A part of a route that becomes one spline, or stays one line.
struct Run {
  std::span<const Arc> arcs;
  bool is_line = false;
  // Whether the vehicle turns on the spot just before it, and just after.
  bool follows_spin = false;
  bool precedes_spin = false;
};

std::vector<Run> RunsOf(const Route& route, bool starts_straight, bool ends_straight) {
  std::vector<Run> runs;
  double spin = 0;
  for (const Arc& arc : route) {
    if (arc.gear() == 0) {
      spin += arc.spin;
      continue;
    }
    const bool is_line =
        (starts_straight && runs.empty()) || (ends_straight && &arc == &route.back());
    if (!runs.empty() && spin == 0 && !is_line && !runs.back().is_line &&
        runs.back().arcs[0].gear() == arc.gear()) {
      runs.back().arcs = {runs.back().arcs.data(), &arc + 1};
      continue;
    }
    if (!runs.empty()) runs.back().precedes_spin = spin != 0;
    runs.push_back({{&arc, 1}, is_line, spin != 0});
    spin = 0;
  }
  if (!runs.empty()) runs.back().precedes_spin = spin != 0;
  return runs;
}

// Leaves out the turns in mid-route that are too slight to stop for; smoothing takes them up.
Route WithoutSlightSpins(const Route& route) {
  Route kept;
  for (const Arc& arc : route) {
    const bool is_end = &arc == &route.front() || &arc == &route.back();
    if (arc.gear() != 0 || is_end || std::abs(arc.spin) > 2 * kLeastTurn) kept.push_back(arc);
  }
  return kept;
}

// The end of a spline at the start or the goal. A disc may turn on the spot further than its route.
Endpoint OuterEnd(Endpoint end, double route_heading, bool spins, const Body& body) {
  const bool is_bound = end.curvature || end.curvature_rate || (end.heading && !body.is_disc());
  if (spins || !end.heading) end.heading = is_bound ? std::optional(route_heading) : std::nullopt;
  return end;
}

// The end of a spline at `pose`, where `other` is on the far side.
Endpoint InnerEnd(const Pose& pose, const Run& run, const Run& other, bool spins) {
  const bool runs_on = !spins && run.arcs[0].gear() == other.arcs[0].gear();
  return {pose.position, pose.heading, runs_on ? std::optional(0.0) : std::nullopt};
}

// The part of `coarse` from the distance `from` on that `arcs` make up.
void Restrict(const CoarsePath& coarse, std::span<const Arc> arcs, double from,
              SmoothingProblem& problem) {
  const double to = from + Length(arcs);
  problem.route = arcs;
  problem.steering = problem.steering.After(from);
  for (auto pin = std::ranges::upper_bound(coarse.pins, from + 1e-9, {}, &Pin::distance);
       pin != coarse.pins.end() && pin->distance < to - 1e-9; ++pin) {
    problem.pins.push_back({pin->position, pin->distance - from, pin->tolerance});
  }
  for (Fence fence : coarse.fences) {
    if (fence.distance <= from || fence.distance >= to) continue;
    fence.distance -= from;
    problem.fences.push_back(fence);
  }
  if (problem.zones != nullptr) problem.stays = problem.zones->Stays(arcs);
  // A route that is only just long enough to stop in must not be shortened.
  if (1.3 * problem.steering.StoppingDistance() > to - from) problem.length_weight = 0;
  if (problem.course == nullptr) return;
  problem.milestones = {{0, StationAt(coarse.milestones, from)}};
  for (const Milestone& stone : coarse.milestones) {
    if (stone.distance > from && stone.distance < to)
      problem.milestones.push_back({stone.distance - from, stone.station});
  }
  problem.milestones.push_back({to - from, StationAt(coarse.milestones, to)});
}

std::optional<Path> SmoothFinely(SmoothingProblem problem, const SearchSetup& setup,
                                 absl::FunctionRef<bool(const Path&)> accept) {
  const Task& task = setup.task();
  const int most = task.options.is_hurried || problem.max_curvature_rate ? 1 : kMostFineness;
  for (; problem.fineness <= most; ++problem.fineness) {
    if (auto path = Smooth(problem, task.world, setup.body(), task.deadline, accept)) return path;
    // Improving the shape is what most often carries a spline out of a tight place.
    if (!problem.max_curvature_rate) problem.stride /= 3;
    problem.preferred_clearance /= 2;
    problem.improving_steps = (problem.improving_steps + 1) / 2;
  }
  return std::nullopt;
}

// Smooths one run of several until it would pass the gate by itself.
std::optional<Path> SmoothRun(const SmoothingProblem& problem, const SearchSetup& setup) {
  const Task& task = setup.task();
  Claim claim{.start = problem.start, .goal = problem.goal, .via_tolerance = task.via_tolerance()};
  if (task.course) {
    claim.course = {problem.course, problem.milestones.front().station,
                    problem.milestones.back().station};
  }
  std::vector<Vec2> via;
  via.reserve(problem.pins.size());
  for (const Pin& pin : problem.pins) via.push_back(pin.position);
  claim.via = via;
  return SmoothFinely(problem, setup, [&](const Path& path) {
    return Certify(path, claim, task.query.profile, task.world).certificate.has_value();
  });
}

}  // namespace

bool Finish(const CoarsePath& coarse, const SearchSetup& setup, Gate& gate) {
  const Task& task = setup.task();
  const Query& query = task.query;
  const Route route = WithoutSlightSpins(coarse.route);
  const std::vector<Run> runs =
      RunsOf(route, StartsOverlapped(task, setup.body()), query.mission.approach_distance > 0);
  if (runs.empty()) return false;
  const SmoothingProblem style = StyleOf(coarse, setup);
  Path whole;
  double driven = 0;
  for (size_t i = 0; i < runs.size(); driven += Length(runs[i++].arcs)) {
    const Run& run = runs[i];
    const Pose first = run.arcs.front().start;
    const Pose last = run.arcs.back().End();
    SmoothingProblem problem = style;
    Restrict(coarse, run.arcs, driven, problem);
    problem.start = i == 0 ? OuterEnd(query.start, first.heading, run.follows_spin, setup.body())
                           : InnerEnd({whole.back().curve.back(), first.heading}, run, runs[i - 1],
                                      run.follows_spin);
    if (query.start_speed != 0 && !problem.start.heading) problem.start.heading = first.heading;
    if (i + 1 == runs.size()) {
      problem.goal = OuterEnd(query.mission.goal, last.heading, run.precedes_spin, setup.body());
    } else {
      const Pose next = runs[i + 1].arcs.front().start;
      problem.goal = InnerEnd({next.position, run.precedes_spin ? last.heading : next.heading}, run,
                              runs[i + 1], run.precedes_spin);
    }
    // A shunt has no room to be improved in.
    if (runs.size() > 1 && Length(run.arcs) < kShunt * setup.size()) problem.improving_steps = 0;
    if (run.is_line) {
      whole.push_back(
          {Bezier({problem.start.position, problem.goal.position}), run.arcs[0].gear() < 0});
    } else if (runs.size() == 1) {
      return SmoothFinely(problem, setup, [&](const Path& path) { return gate.Offer(path); })
          .has_value();
    } else if (const auto part = SmoothRun(problem, setup)) {
      whole.insert(whole.end(), part->begin(), part->end());
    } else {
      return false;
    }
  }
  return gate.Offer(std::move(whole));
}

}  // namespace fairway
