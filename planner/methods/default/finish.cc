#include "fairway/planner/methods/default/finish.h"

#include <algorithm>

namespace fairway {
namespace {

// Spans are halved this many times before a route is given up.
constexpr int kMostFineness = 2;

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
SmoothingProblem StyleOf(const CoarsePath& coarse, const Task& task, const Body& body) {
  const VehicleProfile& profile = task.query.profile;
  const double size = std::max(body.outer_radius() + profile.safety_margin, profile.Scale());
  const double turning_radius = profile.max_curvature ? 1 / *profile.max_curvature : 0;
  SmoothingProblem style{.scale = profile.Scale(),
                         .margin = profile.safety_margin,
                         .preferred_clearance = profile.PreferredClearance(),
                         .steering = TurnLimitsOf(task.query),
                         .max_curvature_rate = profile.max_curvature_rate};
  // A point has no width to absorb the smoother's errors, so it is given a little room.
  const double body_room = body.is_disc() ? body.outer_radius() + profile.safety_margin : kInfinity;
  style.preferred_clearance =
      std::max(style.preferred_clearance, 0.1 * profile.Scale() - body_room);

  // The radius of a free bend: no wider than it must be when the shortest path is asked for, and
  // otherwise wide enough to keep up some speed.
  double ease = std::max(0.4 * std::min(size, 4 * profile.Scale()), 0.3 * turning_radius);
  if (profile.PreferredClearance() > 0) {
    const double at_top_speed =
        std::max(Square(profile.max_speed) / profile.max_lateral_acceleration,
                 profile.max_speed / profile.max_yaw_rate.value_or(kInfinity));
    ease = std::max(ease, std::min(at_top_speed / 2, 4 * size + turning_radius / 2));
  }
  style.bending_weight = Square(ease);
  style.detail = 0.45 * std::max({ease, turning_radius, std::min(size, 4 * profile.Scale())});
  const bool is_nearly_done = coarse.is_taut && profile.PreferredClearance() == 0;
  style.stride = is_nearly_done ? 0.4 * size : std::max(style.detail, style.preferred_clearance);
  style.improving_steps = is_nearly_done ? 1 : 6;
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

// The end of a spline: as the query gives it, with the route's heading where one must be kept.
Endpoint SplineEnd(Endpoint end, double route_heading, bool may_spin, const Body& body) {
  const bool is_bound = end.curvature || end.curvature_rate || (end.heading && !body.is_disc());
  if (may_spin || !end.heading)
    end.heading = is_bound ? std::optional(route_heading) : std::nullopt;
  return end;
}

// The part of `coarse` from the distance `from` on that `arcs` make up.
void Restrict(const CoarsePath& coarse, std::span<const Arc> arcs, double from,
              SmoothingProblem& problem) {
  const double to = from + Length(arcs);
  problem.route = arcs;
  problem.steering = problem.steering.After(from);
  for (const Pin& pin : coarse.pins) {
    if (pin.distance > from + 1e-9 && pin.distance < to - 1e-9)
      problem.pins.push_back({pin.position, pin.distance - from});
  }
  if (problem.course == nullptr) return;
  problem.milestones = {{0, StationAt(coarse.milestones, from)}};
  for (const Milestone& stone : coarse.milestones) {
    if (stone.distance > from && stone.distance < to)
      problem.milestones.push_back({stone.distance - from, stone.station});
  }
  problem.milestones.push_back({to - from, StationAt(coarse.milestones, to)});
}

std::optional<Path> SmoothFinely(SmoothingProblem problem, const Task& task, const Body& body,
                                 absl::FunctionRef<bool(const Path&)> accept) {
  const int most = task.options.is_hurried ? 1 : kMostFineness;
  for (; problem.fineness <= most; ++problem.fineness) {
    if (auto path = Smooth(problem, task.world, body, task.deadline, accept)) return path;
    // Improving the shape is what most often carries a spline out of a tight place.
    if (!problem.max_curvature_rate) problem.stride /= 3;
    problem.preferred_clearance /= 2;
    problem.improving_steps = (problem.improving_steps + 1) / 2;
  }
  return std::nullopt;
}

}  // namespace

TurnLimits TurnLimitsOf(const Query& query) {
  const VehicleProfile& profile = query.profile;
  return {profile.CurvatureLimit(), std::abs(query.start_speed), profile.max_deceleration,
          profile.max_lateral_acceleration, profile.max_yaw_rate.value_or(kInfinity)};
}

bool Finish(const CoarsePath& coarse, const Task& task, Gate& gate) {
  const Query& query = task.query;
  const Route& route = coarse.route;
  if (route.empty()) return false;
  const Body body(query.profile.footprint);
  const bool spins = query.profile.turns_on_spot();
  const SmoothingProblem style = StyleOf(coarse, task, body);

  Path whole;
  double driven = 0;
  for (auto first = route.begin(); first != route.end();) {
    const auto last = std::find_if(first, route.end(),
                                   [&](const Arc& arc) { return arc.gear() != first->gear(); });
    SmoothingProblem problem = style;
    Restrict(coarse, {first, last}, driven, problem);
    problem.start = first == route.begin() ? SplineEnd(query.start, first->start.heading,
                                                       spins && query.start_speed == 0, body)
                                           : Endpoint{first->start.position, first->start.heading};
    problem.goal = last == route.end()
                       ? SplineEnd(query.mission.goal, route.back().End().heading, spins, body)
                       : Endpoint{last->start.position, last->start.heading};
    if (query.start_speed != 0 && !problem.start.heading)
      problem.start.heading = first->start.heading;
    // A route that is only just long enough to stop in must not be shortened.
    if (1.3 * problem.steering.StoppingDistance() > Length(problem.route))
      problem.length_weight = 0;
    if (first == route.begin() && last == route.end()) {
      return SmoothFinely(problem, task, body, [&](const Path& path) { return gate.Offer(path); })
          .has_value();
    }

    Claim claim{.start = problem.start, .goal = problem.goal};
    if (task.course)
      claim.course = {problem.course, problem.milestones.front().station,
                      problem.milestones.back().station};
    std::vector<Vec2> via;
    via.reserve(problem.pins.size());
    for (const Pin& pin : problem.pins) via.push_back(pin.position);
    claim.via = via;
    const auto part = SmoothFinely(problem, task, body, [&](const Path& path) {
      return Certify(path, claim, query.profile, task.world).certificate.has_value();
    });
    if (!part) return false;
    whole.insert(whole.end(), part->begin(), part->end());
    driven += Length(problem.route);
    first = last;
  }
  return gate.Offer(std::move(whole));
}

}  // namespace fairway
