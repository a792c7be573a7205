#include "fairway/planner/control/dynamics.h"

#include <bit>

#include "fairway/planner/motion/speed_profile.h"

namespace fairway {
namespace {

// The share of the deceleration that is counted on in stopping short of something.
constexpr double kBrakingShare = 0.9;

}  // namespace

Response Follow(double value, double target, double lag, double rate, double seconds) {
  double ramp = 0;
  double sum = 0;
  if (rate < kInfinity) {
    ramp = std::clamp(std::abs(target - value) / rate - lag, 0.0, seconds);
    const double change = std::copysign(rate * ramp, target - value);
    sum = (value + change / 2) * ramp;
    value += change;
  }
  const double rest = seconds - ramp;
  if (rest <= 0) return {value, sum / seconds};
  const double made = lag > 0 ? -std::expm1(-rest / lag) : 1;
  const double gap = target - value;
  return {value + gap * made, (sum + target * rest - gap * lag * made) / seconds};
}

uint64_t MotorSignature(const VehicleProfile& profile) {
  uint64_t hash = 14695981039346656037U;  // FNV-1a, a word at a time
  for (const double value :
       {profile.turns_on_spot() ? 0.0 : 1.0, profile.wheelbase, profile.command_latency,
        profile.speed_response_time.value_or(-1), profile.turn_response_time.value_or(-1),
        profile.min_speed.value_or(-1), profile.min_yaw_rate.value_or(-1)}) {
    hash = std::rotl((hash ^ std::bit_cast<uint64_t>(value)) * 1099511628211U, 31);
  }
  return hash;
}

double Dynamics::SpeedTarget(const Command& command) const {
  return model.speed_gain * command.speed;
}

double Dynamics::TurnTarget(const Command& command, double speed) const {
  return profile->turns_on_spot()
             ? model.turn_gain * command.yaw_rate + model.steering_offset * speed
             : model.turn_gain * command.curvature + model.steering_offset;
}

double Dynamics::SpeedRate(double speed, double target) const {
  return (target - speed) * speed < 0 ? profile->max_deceleration : profile->max_acceleration;
}

double Dynamics::FullTurning() const {
  constexpr double kBriskSpin = 4;  // rad/s; a huge limit means "no limit"
  return profile->max_curvature.value_or(std::min(SpinRate(*profile), kBriskSpin));
}

double Dynamics::TurnRate() const {
  return profile->turns_on_spot() ? profile->max_yaw_acceleration.value_or(kInfinity)
                                  : WindingSpeed(*profile);
}

Dynamics::Step Dynamics::Advance(const VehicleState& state, const Command& command, double seconds,
                                 Strength strength) const {
  const double target = SpeedTarget(command);
  const Response speed = Follow(state.speed, target, model.speed_response_time,
                                strength.speed * SpeedRate(state.speed, target), seconds);
  const double asked = TurnTarget(command, speed.mean);
  const double lag = TurnLag(speed.mean) + RampLag(asked - TurningOf(state));
  const Response turning =
      Follow(TurningOf(state), asked, lag, strength.turning * TurnRate(), seconds);
  Step step{.speed = speed.mean, .turning = turning.mean, .yaw_rate = turning.mean};
  step.end = {.speed = speed.end, .curvature = command.curvature, .yaw_rate = turning.end};
  if (!profile->turns_on_spot()) {
    step.yaw_rate *= speed.mean * Grip(speed.mean);
    step.end.yaw_rate *= speed.end * Grip(speed.end);
    step.end.curvature = turning.end;
  }
  const double turn = step.yaw_rate * seconds;
  step.course =
      state.pose.heading + turn / 2 - model.side_slip * std::abs(speed.mean) * step.yaw_rate;
  step.end.pose = {state.pose.position + speed.mean * seconds * Direction(step.course),
                   state.pose.heading + turn};
  return step;
}

double Dynamics::StoppingDistance(double speed) const {
  const double lag = StoppingLag();
  const double fading = std::min(std::abs(speed), profile->max_deceleration * lag);
  return (Square(speed) - Square(fading)) / (2 * profile->max_deceleration) + fading * lag;
}

double Dynamics::SpeedThatStopsIn(double way, double hold) const {
  const double lag = StoppingLag();
  const double braking = profile->max_deceleration;
  if (way < braking * lag * (lag + hold)) return way / (lag + hold);
  return StoppingSpeed(way - braking * Square(lag) / 2, braking, hold);
}

// The point `lag * speed` ahead of a lagging vehicle moves exactly as it is commanded to.
double Dynamics::SpeedWithin(double room, double speed, double hold) const {
  return StoppingSpeed(room - StoppingLag() * std::abs(speed),
                       kBrakingShare * profile->max_deceleration, hold);
}

double Dynamics::RoomFor(double speed, double hold) const {
  return speed * (StoppingLag() + hold + speed / (2 * kBrakingShare * profile->max_deceleration));
}

Pose Dynamics::RestingPose(const VehicleState& state) const {
  const double turn = profile->turns_on_spot() ? model.turn_response_time * state.yaw_rate : 0;
  return {
      state.pose.position + model.speed_response_time * state.speed * Direction(state.pose.heading),
      state.pose.heading + turn};
}

double WidestSpeedBand(const VehicleProfile& profile) {
  const double usual = std::clamp(0.05 * profile.max_speed, 0.25, 1.0);
  return std::max(std::min(0.4 * profile.TopSpeed(profile.can_reverse), usual),
                  profile.min_speed.value_or(0));
}

double WidestYawBand(const VehicleProfile& profile) {
  return std::max(std::min(0.5 * SpinRate(profile), 0.5), profile.min_yaw_rate.value_or(0));
}

}  // namespace fairway
