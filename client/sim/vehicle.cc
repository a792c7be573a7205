#include "fairway/client/sim/vehicle.h"

namespace fairway::sim {
namespace {

// In s. Sums of steps miss the times that they should equal by far less.
constexpr double kClockSlack = 1e-7;
// The API's default for the limits on speed and acceleration.
constexpr double kDefaultLimit = 1;
// In m/s, rad/s and 1/m. Friction ends a lag's endless approach to zero at this value.
constexpr double kStiction = 1e-3;
constexpr double kMostSlip = 0.5;  // rad; beyond it a tyre has let go

double Within(double value, double limit) { return std::max(-limit, std::min(value, limit)); }
double Towards(double from, double to, double most) { return from + Within(to - from, most); }

// A first-order lag, exact for an input that is held.
double Lagged(double from, double to, double response_time, double seconds) {
  if (response_time == 0 || (to == 0 && std::abs(from) < kStiction)) return to;
  return to + (from - to) * std::exp(-seconds / response_time);
}

}  // namespace

double MaxSpeed(const v1::VehicleProfile& profile) {
  return profile.has_max_speed() ? profile.max_speed() : kDefaultLimit;
}

Vehicle::Vehicle(const Scenario& scenario, uint64_t seed)
    : profile_(scenario.request.profile()),
      simulation_(scenario.simulation),
      flaws_(simulation_.flaws()),
      random_(~seed) {  // not the sensor's numbers
  const v1::Pose& start = scenario.request.start();
  state_.position = plane::At(start);
  state_.heading = plane::WrapAngle(start.heading());
  state_.speed = scenario.request.start_speed();
  spin_ = state_.yaw_rate = state_.speed * start.curvature();
  if (profile_.has_max_curvature()) state_.curvature = start.curvature();
  // It carries on as it was until the first command can act.
  acting_.set_speed(state_.speed);
  acting_.set_yaw_rate(state_.yaw_rate);
  acting_.set_curvature(start.curvature());
  acting_.set_steering_angle(std::atan(profile_.wheelbase() * start.curvature()));
  acting_.set_valid_until(simulation_.latency() + flaws_.jitter());
}

void Vehicle::Receive(const v1::Command& command) {
  std::uniform_real_distribution<double> share;
  if (share(random_) < flaws_.loss()) return;
  on_the_way_.push_back(
      {state_.time + simulation_.latency() + flaws_.jitter() * share(random_), command});
}

bool Vehicle::IgnoresSpeed() const {
  return acting_.speed() == 0 || std::abs(acting_.speed()) < flaws_.min_speed();
}

double Vehicle::NextSpeed(bool expired, double seconds) const {
  double wanted = expired || IgnoresSpeed() ? 0 : Within(acting_.speed(), MaxSpeed(profile_));
  if (!profile_.can_reverse()) wanted = std::max(wanted, 0.0);
  if (profile_.has_max_reverse_speed()) wanted = std::max(wanted, -profile_.max_reverse_speed());
  wanted =
      Lagged(state_.speed, flaws_.speed_gain() * wanted, flaws_.speed_response_time(), seconds);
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
  const double commanded =
      Within(wheelbase > 0 ? std::tan(acting_.steering_angle()) / wheelbase : acting_.curvature(),
             profile_.max_curvature());
  const double wanted = Lagged(state_.curvature, flaws_.turn_gain() * commanded,
                               flaws_.turn_response_time(), seconds);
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

double Vehicle::NextSpin(bool expired, double next_speed, double seconds) const {
  // While it brakes by itself, it stays on the arc that it was on.
  if (expired && state_.speed != 0) return spin_ * next_speed / state_.speed;
  double wanted = expired ? 0 : acting_.yaw_rate();
  if (IgnoresSpeed() && std::abs(wanted) < flaws_.min_yaw_rate()) wanted = 0;
  if (profile_.has_max_yaw_rate()) wanted = Within(wanted, profile_.max_yaw_rate());
  wanted = Lagged(spin_, flaws_.turn_gain() * wanted, flaws_.turn_response_time(), seconds);
  if (!profile_.has_max_yaw_acceleration()) return wanted;
  return Towards(spin_, wanted, profile_.max_yaw_acceleration() * seconds);
}

void Vehicle::Advance(double seconds) {
  while (!on_the_way_.empty() && on_the_way_.front().acts_at <= state_.time + kClockSlack) {
    acting_ = std::move(on_the_way_.front().command);
    on_the_way_.pop_front();
  }
  const bool expired = state_.time + kClockSlack > acting_.valid_until();
  const double speed = NextSpeed(expired, seconds);
  const double mean_speed = (state_.speed + speed) / 2;

  if (profile_.has_max_curvature()) {
    if (!expired) state_.curvature = NextCurvature(seconds);
    spin_ = mean_speed * state_.curvature;
    if (profile_.has_max_yaw_rate()) spin_ = Within(spin_, profile_.max_yaw_rate());
  } else {
    spin_ = NextSpin(expired, speed, seconds);
  }
  state_.yaw_rate = (spin_ + mean_speed * flaws_.steering_offset()) /
                    (1 + flaws_.understeer() * mean_speed * mean_speed);

  const double turn = state_.yaw_rate * seconds;
  const double slip =
      Within(flaws_.side_slip() * std::abs(mean_speed) * state_.yaw_rate, kMostSlip);
  state_.position += mean_speed * seconds * plane::Direction(state_.heading + turn / 2 - slip);
  state_.heading = plane::WrapAngle(state_.heading + turn);
  state_.speed = speed;
  state_.time += seconds;
}

}  // namespace fairway::sim
