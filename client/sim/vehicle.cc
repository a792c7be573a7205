#include "fairway/client/sim/vehicle.h"

namespace fairway::sim {
namespace {

// In s. Sums of steps miss the times that they should equal by far less.
constexpr double kClockSlack = 1e-7;
// The API's default for the limits on speed and acceleration.
constexpr double kDefaultLimit = 1;

double Within(double value, double limit) { return std::max(-limit, std::min(value, limit)); }
double Towards(double from, double to, double most) { return from + Within(to - from, most); }

}  // namespace

double MaxSpeed(const v1::VehicleProfile& profile) {
  return profile.has_max_speed() ? profile.max_speed() : kDefaultLimit;
}

Vehicle::Vehicle(const Scenario& scenario)
    : profile_(scenario.request.profile()), simulation_(scenario.simulation) {
  const v1::Pose& start = scenario.request.start();
  state_.position = plane::At(start);
  state_.heading = plane::WrapAngle(start.heading());
  state_.speed = scenario.request.start_speed();
  state_.yaw_rate = state_.speed * start.curvature();
  if (profile_.has_max_curvature()) state_.curvature = start.curvature();
  // It carries on as it was until the first command can act.
  acting_.set_speed(state_.speed);
  acting_.set_yaw_rate(state_.yaw_rate);
  acting_.set_curvature(start.curvature());
  acting_.set_steering_angle(std::atan(profile_.wheelbase() * start.curvature()));
  acting_.set_valid_until(simulation_.latency());
}

void Vehicle::Receive(const v1::Command& command) {
  on_the_way_.push_back({state_.time + simulation_.latency(), command});
}

double Vehicle::NextSpeed(double wanted, double seconds) const {
  wanted = Within(profile_.can_reverse() ? wanted : std::max(wanted, 0.0), MaxSpeed(profile_));
  if (wanted * state_.speed < 0) wanted = 0;  // it stops before it changes direction
  const double acceleration =
      profile_.has_max_acceleration() ? profile_.max_acceleration() : kDefaultLimit;
  const double deceleration =
      profile_.has_max_deceleration() ? profile_.max_deceleration() : kDefaultLimit;
  const double rate = std::abs(wanted) > std::abs(state_.speed) ? acceleration : deceleration;
  return Towards(state_.speed, wanted, rate * seconds);
}

double Vehicle::NextCurvature(double seconds) const {
  const double wheelbase = profile_.wheelbase();
  const double wanted =
      Within(wheelbase > 0 ? std::tan(acting_.steering_angle()) / wheelbase : acting_.curvature(),
             profile_.max_curvature());
  if (simulation_.has_max_steering_rate()) {
    const double angle =
        Towards(std::atan(wheelbase * state_.curvature), std::atan(wheelbase * wanted),
                simulation_.max_steering_rate() * seconds);
    return std::tan(angle) / wheelbase;
  }
  if (!profile_.has_max_curvature_rate()) return wanted;
  return Towards(state_.curvature, wanted,
                 profile_.max_curvature_rate() * MaxSpeed(profile_) * seconds);
}

void Vehicle::Advance(double seconds) {
  while (!on_the_way_.empty() && on_the_way_.front().acts_at <= state_.time + kClockSlack) {
    acting_ = std::move(on_the_way_.front().command);
    on_the_way_.pop_front();
  }
  const bool expired = state_.time + kClockSlack > acting_.valid_until();
  const double speed = NextSpeed(expired ? 0 : acting_.speed(), seconds);
  const double mean_speed = (state_.speed + speed) / 2;

  // While it brakes by itself, it stays on the arc that it was on.
  if (profile_.has_max_curvature()) {
    if (!expired) state_.curvature = NextCurvature(seconds);
    state_.yaw_rate = mean_speed * state_.curvature;
  } else if (expired) {
    state_.yaw_rate = state_.speed == 0 ? 0 : state_.yaw_rate * speed / state_.speed;
  } else {
    state_.yaw_rate = acting_.yaw_rate();
  }
  if (profile_.has_max_yaw_rate())
    state_.yaw_rate = Within(state_.yaw_rate, profile_.max_yaw_rate());

  const double turn = state_.yaw_rate * seconds;
  state_.position += mean_speed * seconds * plane::Direction(state_.heading + turn / 2);
  state_.heading = plane::WrapAngle(state_.heading + turn);
  state_.speed = speed;
  state_.time += seconds;
}

}  // namespace fairway::sim
