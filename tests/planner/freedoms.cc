#include "freedoms.h"

#include "fairway/planner/planner.h"

namespace fairway::test {
namespace {

// Multiplies every length by `factor`, and y by `flip` too. Times stay as they are.
void Transform(double factor, double flip, Case& problem) {
  const auto move = [&](Vec2& point) { point = factor * Vec2{point.x, flip * point.y}; };
  for (Obstacle& obstacle : problem.map.obstacles) {
    if (auto* circle = std::get_if<Circle>(&obstacle.shape)) {
      move(circle->center);
      circle->radius *= factor;
    } else {
      auto* polygon = std::get_if<Polygon>(&obstacle.shape);
      std::ranges::for_each(
          polygon != nullptr ? polygon->points : std::get<Polyline>(obstacle.shape).points, move);
    }
  }
  for (Endpoint* end : {&problem.query.start, &problem.query.mission.goal}) {
    move(end->position);
    if (end->heading) *end->heading *= flip;
  }
  VehicleProfile& profile = problem.query.profile;
  std::ranges::for_each(profile.footprint.outline, move);
  for (double* length :
       {&profile.footprint.radius, &profile.safety_margin, &profile.max_speed,
        &profile.max_acceleration, &profile.max_deceleration, &profile.max_lateral_acceleration}) {
    *length *= factor;
  }
  if (profile.max_curvature) *profile.max_curvature /= factor;
  if (profile.max_curvature_rate) *profile.max_curvature_rate /= Square(factor);
}

double Seconds(const Case& problem, std::string& fault) {
  const PlanResult result =
      Plan(PrepareMap(problem.map).value(), problem.query, Deadline::After(60)).value();
  if (!result.trajectory) return 0;
  if (fault.empty()) fault = FaultOf(*result.trajectory, problem.map, problem.query);
  return result.trajectory->duration;
}

}  // namespace

const char* NameOf(Freedom freedom) {
  constexpr std::array kNames = {"Allowing reverse", "Dropping the limit on curvature rate",
                                 "Dropping the limit on curvature", "Mirroring", "Scaling"};
  return kNames[static_cast<int>(freedom)];
}

FreedomTrial TryFreedom(Freedom freedom, uint64_t seed) {
  Random random(~seed);
  std::string kind = seed % 2 == 0 ? "car" : "car body";
  if (freedom == Freedom::kAnySteeringRate ||
      (freedom != Freedom::kAnyCurvature && random.Chance(0.2)))
    kind += " rate";
  if (freedom != Freedom::kReverse && random.Chance(0.5)) kind += " reverse";
  Case first = RandomCase(seed, kind);
  first.query.start.curvature = first.query.mission.goal.curvature = std::nullopt;
  first.query.mission.may_stop_to_turn = true;
  if (freedom != Freedom::kAnyCurvature && !first.query.profile.max_curvature_rate &&
      random.Chance(0.3))
    first.query.profile.max_curvature.reset();

  Case second = first;
  VehicleProfile& profile = second.query.profile;
  switch (freedom) {
    case Freedom::kReverse:
      profile.can_reverse = true;
      break;
    case Freedom::kAnySteeringRate:
      profile.max_curvature_rate.reset();
      break;
    case Freedom::kAnyCurvature:
      profile.max_curvature.reset();
      break;
    case Freedom::kMirrored:
      Transform(1, -1, second);
      break;
    case Freedom::kScaled:
      Transform(std::pow(10, random.Uniform(-1, 1)), 1, second);
      break;
  }
  FreedomTrial trial;
  trial.before = Seconds(first, trial.fault);
  trial.after = Seconds(second, trial.fault);
  return trial;
}

}  // namespace fairway::test
