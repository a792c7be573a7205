#include "pure_pursuit.h"

namespace fairway::bench {
namespace {

constexpr double kTurnGain = 2.5;  // rad/s for each radian
// The least commands, which pass an ordinary dead band.
constexpr double kLeastSpeed = 0.1;
constexpr double kLeastYawRate = 0.2;
constexpr double kAligned = 0.08;  // rad
constexpr double kStill = 0.04;    // m/s

}  // namespace

PurePursuit::PurePursuit(const Trajectory& trajectory, Query query, double look_ahead,
                         double period)
    : trajectory_(trajectory),
      path_(trajectory.segments),
      query_(std::move(query)),
      look_ahead_(look_ahead),
      period_(period),
      phase_(query_.profile.turns_on_spot() ? Phase::kTurningOut : Phase::kDriving) {}

double PurePursuit::SpeedAt(double distance) const {
  const auto& points = trajectory_.points;
  const auto after = std::ranges::upper_bound(points, distance, {}, &TrajectoryPoint::distance);
  if (after == points.end()) return 0;
  const double share = (distance - after[-1].distance) / (after->distance - after[-1].distance);
  return std::sqrt(std::lerp(Square(after[-1].speed), Square(after->speed), share));
}

Command PurePursuit::Pursue(const Pose& pose, double speed) {
  const VehicleProfile& profile = query_.profile;
  distance_ = path_.Project(pose.position, distance_, 0, path_.length());
  // The speed is that of where the vehicle will be, and with half the look-ahead to spare.
  const double lead = distance_ + speed * (profile.command_latency + period_ + look_ahead_ / 2);
  const double planned = SpeedAt(std::max(lead, std::min(2 * profile.Scale(), path_.length() / 2)));
  commanded_ = std::clamp(planned, kLeastSpeed,
                          std::max(commanded_ + profile.max_acceleration * period_, kLeastSpeed));
  if (lead >= path_.length() - query_.mission.goal_tolerance / 10) {
    commanded_ = 0;
    if (speed < kStill) phase_ = Phase::kTurningIn;
  }
  const double ahead =
      distance_ + std::max(look_ahead_ * speed, 0.8 * profile.footprint.OuterRadius());
  const Pose aim = path_.PoseAt(ahead);
  const Vec2 target = aim.position + std::max(ahead - path_.length(), 0.0) * Direction(aim.heading);
  const Vec2 local = Unrotated(target - pose.position, Direction(pose.heading));
  const double lock = profile.CurvatureLimit();
  const double curvature = std::clamp(2 * local.y / SquaredNorm(local), -lock, lock);
  const double fastest = profile.max_yaw_rate.value_or(kInfinity);
  return {commanded_, std::clamp(speed * curvature, -fastest, fastest), curvature};
}

Command PurePursuit::Steer(const Observation& observation) {
  const Pose& pose = *observation.pose;
  Command command;
  if (phase_ == Phase::kTurningOut || phase_ == Phase::kTurningIn) {
    const bool is_first = phase_ == Phase::kTurningOut;
    const double heading =
        is_first ? path_.PoseAt(0).heading : query_.mission.goal.heading.value_or(pose.heading);
    const double error = WrapAngle(heading - pose.heading);
    if (!query_.profile.turns_on_spot() ||
        std::abs(error) <= (is_first ? kAligned : query_.mission.heading_tolerance / 2)) {
      phase_ = is_first ? Phase::kDriving : Phase::kDone;
    } else {
      command.yaw_rate = std::copysign(std::clamp(kTurnGain * std::abs(error), kLeastYawRate,
                                                  query_.profile.max_yaw_rate.value_or(1)),
                                       error);
    }
  }
  if (phase_ == Phase::kDriving) command = Pursue(pose, std::max(observation.speed, 0.0));
  command.valid_until = observation.time + 1;
  return command;
}

}  // namespace fairway::bench
