#include "fairway/planner/control/tracker.h"

#include "fairway/planner/motion/speed_profile.h"

namespace fairway {
namespace {

// A stop is reached this many metres short of it, and a last heading this many radians.
constexpr double kReach = 0.004;
constexpr double kHeadingReach = 0.012;
// A stop on the way is near enough within this share of the path's clearance, or of the scale.
constexpr double kStopShare = 0.15;
// A vehicle sets off once it faces its path this well, in radians. A body must do better than a
// disc.
constexpr double kDiscAlignment = 0.04;
constexpr double kBodyAlignment = 0.02;

// The steering is where it should be when it is within this share of its lock.
constexpr double kWoundShare = 0.05;
// A lasting offset is worked off over this many settling lengths, by aiming at most this many to
// the side.
constexpr double kBiasLengths = 12;
constexpr double kLargestBias = 0.1;
// A command may last long if that takes the vehicle less than this share of its clearance astray.
constexpr double kHoldingShare = 0.25;

// Keeps a command within the profile, and within reach of the last one.
Command WithinProfile(const Estimate& e, double speed, double yaw_rate, double curvature) {
  const VehicleProfile& profile = e.profile();
  const auto near = [&](double value, double last, double rate) {
    return rate < kInfinity
               ? std::clamp(value, last - rate * e.since_last, last + rate * e.since_last)
               : value;
  };
  const double yaw_acceleration = profile.max_yaw_acceleration.value_or(kInfinity);
  if (!profile.turns_on_spot()) {
    const double target = e.dynamics.SpeedTarget({.speed = speed});
    const double mean = Follow(e.ahead.speed, target, e.model().speed_response_time,
                               e.dynamics.SpeedRate(e.ahead.speed, target), e.period)
                            .mean;
    curvature = near(curvature, e.last.curvature,
                     std::min(WindingSpeed(profile), yaw_acceleration / std::abs(mean)));
    curvature = std::clamp(curvature, -*profile.max_curvature, *profile.max_curvature);
    yaw_rate = speed == 0 && IsAtRest(profile, mean) ? 0 : mean * curvature;
  }
  const double fastest = profile.max_yaw_rate.value_or(kInfinity);
  return {
      .speed = speed,
      .yaw_rate = std::clamp(near(yaw_rate, e.last.yaw_rate, yaw_acceleration), -fastest, fastest),
      .curvature = curvature,
      .steering_angle = std::atan(profile.wheelbase * curvature),
      .valid_until = e.least_validity};
}

double Alignment(const Estimate& e) {
  return std::max({e.profile().footprint.is_disc() ? kDiscAlignment : kBodyAlignment,
                   2 * e.heading_error, e.model().min_yaw_rate * e.period / 2});
}

bool HasStopped(const Estimate& e) {
  return IsAtRest(e.profile(), e.ahead.speed) ||
         e.dynamics.StoppingDistance(e.ahead.speed) <= kReach / 4;
}

}  // namespace

Command BrakeCommand(const Estimate& e, double curvature, const SpeedCaps& caps) {
  const double speed = ChooseBrakingSpeed(e, caps);
  if (!e.profile().turns_on_spot()) return WithinProfile(e, speed, 0, curvature);
  if (speed == 0 && IsAtRest(e.profile(), e.ahead.speed)) return WithinProfile(e, 0, 0, 0);
  const double mean = e.dynamics.Advance(e.ahead, {.speed = speed}, e.period).speed;
  return WithinProfile(e, speed, mean * curvature / e.model().turn_gain, curvature);
}

Tracker::Tracker(const Trajectory& trajectory, const VehicleProfile& profile, StopStyle stops)
    : cursor_(trajectory, profile),
      stops_(stops),
      clearance_(std::min(trajectory.certificate.min_clearance,
                          std::max(profile.safety_margin, profile.Scale()))) {}

bool Tracker::IsLastMove() const {
  const auto moves = cursor_.moves();
  return moves.size() == 1 || (moves.size() == 2 && moves[1].is_spin());
}

bool Tracker::IsRunOver(const Estimate& e) const {
  const Move& run = cursor_.move();
  const double speed = std::max(run.gear * e.ahead.speed, 0.0);
  const double left = run.to - cursor_.distance() - e.model().speed_response_time * speed;
  const double slack = IsLastMove() ? stops_.slack : std::max(kStopShare * clearance_, kReach);
  // The least speed cannot be held for less than a period.
  const double reach = std::max(std::min(kReach, slack), e.model().min_speed * e.period / 2);
  const bool is_stopping =
      e.last.speed == 0 || (e.is_at_rest && e.last_acceleration * run.gear <= 0);
  return left <= reach || (is_stopping && left <= std::min(slack, std::max((run.to - run.from) / 2,
                                                                           e.position_error)));
}

bool Tracker::IsSpinOver(const Estimate& e) const {
  const double left = std::abs(TurnLeftAtRest(e, cursor_.turn_left()));
  const double slack = cursor_.moves().size() == 1 ? stops_.heading_slack : Alignment(e);
  const double reach = std::max(std::min(std::max(kHeadingReach, e.heading_error), slack),
                                e.model().min_yaw_rate * e.period / 2);
  return left <= reach || (left <= slack && (e.last.yaw_rate == 0 || e.is_at_rest));
}

bool Tracker::HasFinishedMove(const Estimate& e) const {
  if (cursor_.is_running()) {
    // Where the last millimetres matter, they are waited for: the motors may ignore them.
    const double coming = Distance(e.now.pose.position, e.dynamics.RestingPose(e.ahead).position);
    return IsRunOver(e) && HasStopped(e) && (!IsLastMove() || coming <= stops_.slack / 2);
  }
  if (!e.profile().turns_on_spot()) return true;
  if (cursor_.moves().size() == 1) return IsSpinOver(e) && e.is_at_rest;
  // The steering takes over what little is left, once the turning is sure to end in time.
  const double alignment = Alignment(e);
  const double braking = Square(e.ahead.yaw_rate) / (2 * e.dynamics.ReachableTurnRate());
  return std::abs(TurnLeftAtRest(e, cursor_.turn_left())) <= alignment &&
         std::abs(cursor_.turn_left()) <= 3 * alignment && braking <= 2 * alignment;
}

void Tracker::Locate(const Estimate& e, double elapsed) {
  const double before = cursor_.distance();
  cursor_.Locate(e.ahead, elapsed);
  if (cursor_.is_running()) {
    const double settling = SettlingLength(e, std::abs(e.ahead.speed));
    const double most = kLargestBias * settling;
    const double error = cursor_.move().gear * cursor_.cross_track_error();
    if (std::abs(error) < most) {
      bias_ +=
          error * std::clamp((cursor_.distance() - before) / (kBiasLengths * settling), 0.0, 0.1);
    }
    bias_ = std::clamp(bias_, -most, most);
  }
  while (!cursor_.is_done() && HasFinishedMove(e)) {
    cursor_.Next(e.ahead);
    bias_ = 0;
    has_forecast_ = false;
  }
}

Command Tracker::Steer(const Estimate& e, const SpeedCaps& caps) {
  has_forecast_ = false;
  if (cursor_.is_running()) return Run(e, caps);
  SpeedCaps standing = caps;
  standing.gentle = 0;
  if (cursor_.is_done() || caps.least() <= 0 || IsSpinOver(e) || !HasStopped(e))
    return BrakeCommand(e, e.profile().turns_on_spot() ? 0 : e.last.curvature, standing);
  return WithinProfile(e, ChooseBrakingSpeed(e, standing), ChooseSpinRate(e, cursor_.turn_left()),
                       0);
}

Command Tracker::Run(const Estimate& e, SpeedCaps caps) {
  const VehicleProfile& profile = e.profile();
  const Move& run = cursor_.move();
  if (IsRunOver(e)) caps.gentle = 0;
  // It still rolls the other way.
  if (run.gear * e.last.speed < 0 || (run.gear * e.ahead.speed < 0 && !HasStopped(e))) {
    caps.gentle = 0;
    return BrakeCommand(e, profile.turns_on_spot() ? 0 : e.last.curvature, caps);
  }
  double speed =
      ChooseSpeed(e, run, cursor_.distance(), stops_.braking * profile.max_deceleration, caps);
  steering_ = ChooseSteering(e, cursor_, speed, caps.least() > 0 ? caps.gentle : 0, bias_);
  has_forecast_ = true;

  const bool stands = e.last.speed == 0 && IsAtRest(profile, e.ahead.speed);
  if (stands && !profile.turns_on_spot()) {
    // Slow steering is wound to where the path needs it before the vehicle sets off.
    const double wound = std::min(WindingSpeed(profile) * e.period, *profile.max_curvature) +
                         kWoundShare * *profile.max_curvature;
    const double needed = run.gear * run.BendAt(cursor_.distance()).curvature;
    const double asked = e.dynamics.TurnTarget({.curvature = steering_.curvature}, 0);
    const double slack = profile.max_curvature_rate || e.model().turn_response_time < e.period * 3
                             ? wound
                             : 3 * kWoundShare * *profile.max_curvature;
    if (std::min(std::abs(asked - e.ahead.curvature), std::abs(needed - e.ahead.curvature)) > slack)
      speed = 0;
  }
  if (speed == 0 && IsAtRest(profile, e.ahead.speed)) {
    const bool waits = caps.least() <= 0 && !profile.turns_on_spot();
    return WithinProfile(e, 0, 0,
                         waits                     ? e.last.curvature
                         : profile.turns_on_spot() ? 0
                                                   : steering_.curvature);
  }
  Command command =
      WithinProfile(e, speed > 0 ? run.gear * speed : 0, steering_.yaw_rate, steering_.curvature);
  // The caps hold for the least validity. One that is well above the speed holds for longer.
  const double longer = e.most_validity - e.least_validity;
  if (caps.least() >= speed + profile.max_deceleration * longer)
    command.valid_until = ValidityOf(e, speed);
  return command;
}

// A command outlasts a delay on the link wherever the ones after it would be much the same.
double Tracker::ValidityOf(const Estimate& e, double speed) const {
  const Move& run = cursor_.move();
  const double here = cursor_.distance();
  const double way = speed * e.most_validity;
  const double bend = std::abs(run.BendAt(here + way).curvature - run.BendAt(here).curvature);
  const bool is_steady = here + way + e.dynamics.StoppingDistance(speed) <= run.to &&
                         bend * Square(way) / 2 <= kHoldingShare * clearance_;
  return is_steady ? e.most_validity : e.least_validity;
}

}  // namespace fairway
