#include "fairway/planner/navigation/braking.h"

#include "fairway/planner/control/tracker.h"
#include "fairway/planner/motion/speed_profile.h"
#include "fairway/planner/route/free_space.h"

namespace fairway {
namespace {

// How closely an arc is followed, as a share of the vehicle's scale.
constexpr double kArcTolerance = 0.01;

}  // namespace

Command BrakeClear(const Command& wanted, const Estimate& estimate, const World& world) {
  const VehicleProfile& profile = estimate.profile();
  const VehicleState& state = estimate.ahead;
  const Body body(profile.footprint);
  const FreeSpace space(world, body, nullptr, kArcTolerance * profile.Scale());
  const double speed = state.speed;
  const double way = std::copysign(estimate.dynamics.StoppingDistance(speed), speed);
  const double kept = space.ClearanceAt(state.pose, profile.safety_margin) / 2;
  const auto is_clear = [&](double curvature) {
    return space.Allows(Arc{state.pose, curvature, way}, kept);
  };
  if (is_clear(wanted.curvature)) return wanted;
  const double sharpest = SharpestCurvature(profile, speed);
  const double held = std::clamp(state.curvature, -sharpest, sharpest);
  for (const double curvature : {held, 0.0, sharpest / 2, -sharpest / 2, sharpest, -sharpest}) {
    if (is_clear(curvature)) return BrakeCommand(estimate, curvature, {.urgent = 0});
  }
  return wanted;
}

double StandOff(const VehicleProfile& profile) {
  const double least = 0.1 * profile.Scale();
  if (profile.can_reverse) return least;
  // One that cannot back up needs room to steer, and to swing its body, past what it stopped for.
  const double steering = profile.turns_on_spot() ? 0 : 1 / *profile.max_curvature;
  return least + steering + profile.footprint.OuterRadius() - profile.footprint.InnerRadius();
}

}  // namespace fairway
