#include "fairway/planner/methods/roadmap/linker.h"

#include "fairway/planner/methods/common/vehicle_model.h"
#include "fairway/planner/methods/roadmap/roadmap.h"
#include "fairway/planner/safety/clearance.h"

namespace fairway {
namespace {

// A curvature that the planner chooses uses at most this share of the limit.
constexpr double kChosenCurvature = 0.7;
// A quintic that is this many times as long as the curve of degree 7 is close to not existing.
constexpr double kLongestQuintic = 1.1;

}  // namespace

Linker::Linker(const Task& task)
    : task_(task),
      body_(task.query.profile.footprint),
      limits_{TurnLimitsFromStart(task.query, task.options.speed_reserve),
              task.query.profile.max_curvature_rate.value_or(kInfinity)} {
  const Endpoint& start = task.query.start;
  const auto standing = body_.StandingAt(task.world, {start.position, start.heading.value_or(0)},
                                         task.query.profile.safety_margin);
  if (standing.obstacle != nullptr && standing.clearance > 0)
    escape_clearance_ = standing.clearance;
}

SplineLimits Linker::LimitsAfter(double travelled) const {
  return {limits_.steering.After(travelled), limits_.max_curvature_rate};
}

// What is absent is taken from the cubic that bends least, by small angles.
std::pair<Configuration, Configuration> Linker::Complete(const Endpoint& from, const Endpoint& to,
                                                         double travelled) const {
  const Vec2 chord = to.position - from.position;
  const double bearing = AngleOf(chord);
  const auto off = [&](const Endpoint& end) {
    return WrapAngle(end.heading.value_or(bearing) - bearing);
  };
  const double first = from.heading ? off(from) : -off(to) / 2;
  const double second = to.heading ? off(to) : -first / 2;
  const double most = kChosenCurvature * limits_.steering.LimitAt(travelled);
  const auto complete = [&](const Endpoint& end, double angle, double bend) {
    return Configuration{end.position, end.heading.value_or(bearing + angle),
                         end.curvature.value_or(std::clamp(bend / Norm(chord), -most, most)),
                         end.curvature_rate.value_or(0)};
  };
  return {complete(from, first, -4 * first - 2 * second),
          complete(to, second, 2 * first + 4 * second)};
}

bool Linker::MayLink(const Endpoint& from, const Endpoint& to, double travelled) const {
  const auto [a, b] = Complete(from, to, travelled);
  return MayJoin(Direction(a.heading), b.position - a.position, Direction(b.heading),
                 LimitsAfter(travelled));
}

bool Linker::IsFree(const Bezier& curve, double travelled) const {
  const ClearanceRule rule{.margin = task_.query.profile.safety_margin,
                           .escape_clearance = travelled == 0 ? escape_clearance_ : std::nullopt};
  return !ProveClearance({{curve}}, body_, task_.world, rule).conflict;
}

std::optional<Link> Linker::Guess(const Endpoint& from, const Endpoint& to,
                                  double travelled) const {
  const auto [a, b] = Complete(from, to, travelled);
  const auto spline = GuessSpline(a, b, LimitsAfter(travelled));
  if (!spline) return std::nullopt;
  Link link{spline->Between(a, b), spline->length};
  return IsFree(link.curve, travelled) ? std::optional(std::move(link)) : std::nullopt;
}

std::optional<Link> Linker::Optimize(const Endpoint& from, const Endpoint& to, double travelled,
                                     double longest) const {
  const auto [a, b] = Complete(from, to, travelled);
  const SplineObjective objective = task_.query.mission.method_options.g3_roadmap.objective;
  const SplineLimits limits = LimitsAfter(travelled);
  auto quintic = OptimalSpline(a, b, 5, objective, limits);
  const bool is_short =
      quintic && quintic->length <= kLongestQuintic * Distance(a.position, b.position);
  const auto linked = [&, a = a, b = b](const std::optional<Spline>& spline) {
    if (!spline || spline->length > longest) return std::optional<Link>();
    Link link{spline->Between(a, b), spline->length};
    return IsFree(link.curve, travelled) ? std::optional(std::move(link)) : std::nullopt;
  };
  std::optional<Link> first = linked(quintic);
  if (first && is_short) return first;
  std::optional<Link> second = linked(OptimalSpline(a, b, 7, objective, limits));
  return first && (!second || first->length <= kLongestQuintic * second->length) ? first : second;
}

}  // namespace fairway
