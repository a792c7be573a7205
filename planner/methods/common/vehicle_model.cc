#include "fairway/planner/methods/common/vehicle_model.h"

#include "fairway/planner/safety/certifier.h"

namespace fairway {

std::vector<double> StandInRadii(const Footprint& footprint) {
  if (footprint.is_disc()) return {footprint.radius};
  double half_width = 0;
  for (const Vec2 corner : footprint.outline) half_width = std::max(half_width, std::abs(corner.y));
  const double outer = footprint.OuterRadius();
  return {outer, std::lerp(half_width, outer, 0.35), std::lerp(half_width, outer, 0.1)};
}

TurnLimits TurnLimitsFromStart(const Query& query, double reserve) {
  const VehicleProfile& profile = query.profile;
  TurnLimits steering =
      TurnLimits{0, std::abs(query.start_speed), profile.max_deceleration,
                 profile.max_lateral_acceleration, profile.max_yaw_rate.value_or(kInfinity)}
          .Scaled(1 - reserve);
  steering.max_curvature = profile.CurvatureLimit();
  return steering;
}

std::optional<double> BindingStartHeading(const Query& query) {
  return query.profile.turns_on_spot() && query.start_speed == 0 ? std::nullopt
                                                                 : query.start.heading;
}

std::optional<double> BindingGoalHeading(const Query& query) {
  return query.profile.turns_on_spot() ? std::nullopt : query.mission.goal.heading;
}

std::vector<Vec2> StopsOf(const Query& query) {
  const double same = kViaTolerance * query.profile.Scale() / 2;
  std::vector<Vec2> stops = {query.start.position};
  for (const Vec2 via : query.mission.via) {
    if (Distance(via, stops.back()) > same) stops.push_back(via);
  }
  const Vec2 goal = query.mission.goal.position;
  if (stops.size() > 1 && Distance(goal, stops.back()) <= same) stops.pop_back();
  stops.push_back(goal);
  return stops;
}

}  // namespace fairway
