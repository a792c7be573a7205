#include "fairway/planner/motion/predictor.h"

#include "fairway/planner/motion/speed_profile.h"

namespace fairway {

double Predictor::SteeringAt(double acts_at, const VehicleProfile& profile) const {
  if (sent_.empty() || !profile.max_curvature_rate) return last_curvature();
  const double most = WindingSpeed(profile) * (acts_at - sent_.back().acts_at);
  return steering_ + std::clamp(last_curvature() - steering_, -most, most);
}

void Predictor::Record(double time, const Command& command, const VehicleProfile& profile) {
  const double latency = profile.command_latency;
  steering_ = SteeringAt(time + latency, profile);
  while (sent_.size() > 1 && sent_[1].acts_at <= time) sent_.pop_front();
  // Bounds the memory however fast a vehicle reports, or if its clock stands still.
  constexpr size_t kMostInFlight = 1024;
  if (!sent_.empty() && sent_.back().acts_at == time + latency) sent_.pop_back();
  if (sent_.size() == kMostInFlight) sent_.pop_front();
  sent_.push_back({time + latency, command});
}

VehicleState Predictor::Predict(VehicleState state, double time,
                                const VehicleProfile& profile) const {
  const int steps = static_cast<int>(std::min(std::ceil(profile.command_latency / 0.0125), 64.0));
  const double step = profile.command_latency / std::max(steps, 1);
  size_t next = 0;
  for (int i = 0; i < steps; ++i) {
    const double now = time + (i + 0.5) * step;
    while (next < sent_.size() && sent_[next].acts_at <= now) ++next;
    Command acting{.speed = state.speed};  // before the first command, it carries on as it is
    if (next > 0) {
      acting = sent_[next - 1].command;
      if (now > acting.valid_until) acting = {.curvature = acting.curvature};
    }
    const bool speeds_up =
        acting.speed * state.speed >= 0 && std::abs(acting.speed) > std::abs(state.speed);
    const double most = step * (speeds_up ? profile.max_acceleration : profile.max_deceleration);
    const double before = state.speed;
    state.speed += std::clamp(acting.speed - state.speed, -most, most);
    const double travel = (before + state.speed) / 2 * step;
    const double turn =
        profile.turns_on_spot() ? acting.yaw_rate * step : acting.curvature * travel;
    state.pose.position += travel * Direction(state.pose.heading + turn / 2);
    state.pose.heading += turn;
  }
  state.curvature = SteeringAt(time + profile.command_latency, profile);
  return state;
}

}  // namespace fairway
