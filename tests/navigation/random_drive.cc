#include "random_drive.h"

#include "fairway/planner/planner.h"

namespace fairway::test {
namespace {

// The vehicle is about `size` metres long.
VehicleProfile RandomProfile(Random& random, double size) {
  VehicleProfile profile{.footprint = {size / 2}};
  const bool is_steered = random.Chance(size > 1.5 ? 0.8 : 0.3);
  if (random.Chance(0.5)) {
    const double back = size * (is_steered ? 0.2 : random.Uniform(0.3, 0.5));
    const double side = size * random.Uniform(0.22, 0.4);
    profile.footprint = {.outline = Rectangle({-back, -side}, {size - back, side}).points};
  }
  profile.max_speed = std::sqrt(size) * random.Uniform(0.5, is_steered ? 5 : 2.5);
  profile.max_acceleration = random.Uniform(0.4, 2);
  profile.max_deceleration = profile.max_acceleration * random.Uniform(1, 2);
  profile.max_lateral_acceleration = random.Uniform(0.5, 2.5);
  profile.command_latency = random.Uniform(0.02, 0.2);
  profile.can_reverse = random.Chance(is_steered ? 0.7 : 0.3);
  if (is_steered) {
    profile.max_curvature = random.Uniform(0.6, 1.2) / size;
    if (random.Chance(0.5))
      profile.max_curvature_rate =
          *profile.max_curvature * random.Uniform(1, 3) / profile.max_speed;
  } else {
    profile.max_yaw_rate = random.Uniform(0.7, 2);
    if (random.Chance(0.25)) profile.max_yaw_acceleration = random.Uniform(1, 4);
  }
  if (random.Chance(0.2)) profile.max_jerk = random.Uniform(2, 8);
  return profile;
}

DriveSettings RandomSettings(Random& random, const VehicleProfile& profile) {
  const auto sometimes = [&](double most) {
    return random.Chance(0.5) ? random.Uniform(0, most) : 0;
  };
  DriveSettings settings{.period = random.Chance(0.5) ? 0.05 : 0.1,
                         .noise = random.Uniform(0.001, 0.004) + sometimes(0.016),
                         .plan_delay = random.Chance(0.2) ? 2 : 0,
                         .reports_yaw_rate = random.Chance(0.3)};
  Flaws& flaws = settings.flaws;
  flaws = {.speed_lag = sometimes(0.5),
           .turn_lag = sometimes(0.4),
           .speed_gain = 1.02 - sometimes(0.12),
           .turn_gain = 1.05 - sometimes(profile.turns_on_spot() ? 0.4 : 0.15),
           .steering_offset = sometimes(profile.max_curvature.value_or(0.4) * 0.06),
           .speed_band = sometimes(std::min(0.12, 0.2 * profile.max_speed)),
           .yaw_band = sometimes(0.2),
           .extra_latency = sometimes(0.1),
           .speed_noise = sometimes(0.015),
           .jump = sometimes(0.08),
           .loss = sometimes(0.05)};
  if (profile.turns_on_spot()) {
    flaws.turn_rate = profile.max_yaw_acceleration.value_or(
        random.Chance(0.3) ? random.Uniform(2, 6) : kInfinity);
  } else {
    flaws.understeer = sometimes(0.004);
    flaws.side_slip = sometimes(0.02);
    flaws.turn_rate = profile.max_curvature_rate ? *profile.max_curvature_rate * profile.max_speed
                      : random.Chance(0.3)       ? *profile.max_curvature * random.Uniform(2, 5)
                                                 : kInfinity;
  }
  return settings;
}

}  // namespace

Map DriveCase::Truth() const {
  Map truth = map;
  truth.obstacles.insert(truth.obstacles.end(), hidden.begin(), hidden.end());
  return truth;
}

DriveCase RandomDrive(uint64_t seed) {
  Random random(seed);
  const double size = 0.3 * std::pow(13, random.Uniform(0, 1));
  DriveCase result{.query = {.profile = RandomProfile(random, size)}};
  VehicleProfile& profile = result.query.profile;
  result.settings = RandomSettings(random, profile);
  result.settings.seed = seed;
  const double reach = profile.footprint.OuterRadius();
  const double lever = profile.footprint.is_disc() ? 0 : reach;
  const double pose_error = 3 * result.settings.noise + result.settings.flaws.jump;
  profile.safety_margin = pose_error + 3 * result.settings.noise * lever + 0.05 + 0.05 * reach +
                          0.02 * profile.max_speed;
  profile.sensor_range =
      reach + profile.safety_margin + 3 * size +
      random.Uniform(0.5, 1.5) * Square(profile.max_speed) / profile.max_deceleration;

  const double scale = 0.9 * size + 0.4;
  for (Obstacle& obstacle : RandomObstacles(random, 18, scale)) {
    obstacle.id = std::to_string(result.map.obstacles.size() + result.hidden.size());
    (random.Chance(0.3) ? result.hidden : result.map.obstacles).push_back(std::move(obstacle));
  }
  const Map truth = result.Truth();
  const auto free_pose = [&] {
    Pose pose;
    do {
      pose = {random.Point(11 * scale), random.Angle()};
    } while (TrueClearance(truth, profile.footprint, pose) < profile.safety_margin + pose_error);
    return pose;
  };
  const Pose start = free_pose();
  const Pose goal = free_pose();
  result.query.start = {start.position, start.heading};
  Mission& mission = result.query.mission;
  mission.goal = {goal.position, random.Chance(0.5) ? std::optional(goal.heading) : std::nullopt};
  mission.goal_tolerance = std::max(0.1, 0.15 * size) + pose_error;
  const PlanResult best =
      Plan(PrepareMap(truth).value(), result.query, Deadline::After(10)).value();
  if (best.trajectory) result.seconds = best.trajectory->duration;
  return result;
}

DriveOutcome Drive(const DriveCase& drive_case) {
  TestDrive drive(drive_case.query, drive_case.map, drive_case.settings);
  drive.hidden = drive_case.hidden;
  const double allowed = 60 + 5 * drive_case.seconds;
  for (double blocked = 0;
       drive.Step().state != DriveState::kArrived && drive.time < allowed && blocked < 8;)
    blocked =
        drive.guidance.state == DriveState::kBlocked ? blocked + drive_case.settings.period : 0;
  const double seconds = drive.time;
  drive.Run(1);
  const Mission& mission = drive_case.query.mission;
  const double slack = 4 * drive_case.settings.noise + drive.flaws.jump;
  const bool is_there =
      Distance(drive.pose.position, mission.goal.position) <= mission.goal_tolerance + slack &&
      std::abs(WrapAngle(drive.pose.heading - mission.goal.heading.value_or(drive.pose.heading))) <=
          mission.heading_tolerance + 3 * drive_case.settings.noise;
  return {drive.guidance.state == DriveState::kArrived && is_there, drive.least_clearance, seconds,
          drive.guidance};
}

}  // namespace fairway::test
