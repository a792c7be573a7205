#include "test_vehicle.h"

namespace fairway::test {
namespace {

double ChangeOf(double gap, double lag, double rate, double seconds) {
  const double change = lag > 0 ? -gap * std::expm1(-seconds / lag) : gap;
  return std::clamp(change, -rate * seconds, rate * seconds);
}

}  // namespace

TestVehicle::TestVehicle(VehicleProfile profile, const Flaws& flaws, const Pose& start,
                         double start_speed, double period)
    : flaws(flaws),
      pose(start),
      speed(start_speed),
      profile_(std::move(profile)),
      acting_{.speed = speed, .valid_until = profile_.command_latency + period} {}

void TestVehicle::Send(const Command& command) {
  commands_.emplace_back(time + profile_.command_latency + flaws.extra_latency, command);
}

void TestVehicle::Move(double seconds) {
  for (; !commands_.empty() && commands_.front().first <= time + seconds / 2; commands_.pop_front())
    acting_ = commands_.front().second;
  const Command command =
      time < acting_.valid_until && !is_stopped ? acting_ : Command{.curvature = acting_.curvature};
  const double wanted =
      std::abs(command.speed) < flaws.speed_band ? 0 : flaws.speed_gain * command.speed;
  const bool brakes = (wanted - speed) * speed < 0;
  const double change =
      ChangeOf(wanted - speed, flaws.speed_lag,
               brakes ? profile_.max_deceleration : profile_.max_acceleration, seconds);
  const double mean = speed + change / 2;
  double asked = flaws.turn_gain * command.curvature + flaws.steering_offset;
  if (profile_.turns_on_spot()) {
    const bool sticks = wanted == 0 && std::abs(command.yaw_rate) < flaws.yaw_band;
    asked = (sticks ? 0 : flaws.turn_gain * command.yaw_rate) + flaws.steering_offset * mean;
  }
  turning_ += ChangeOf(asked - turning_, flaws.turn_lag, flaws.turn_rate, seconds);
  yaw_rate =
      profile_.turns_on_spot() ? turning_ : turning_ * mean / (1 + flaws.understeer * Square(mean));
  const double turn = yaw_rate * seconds;
  const double slip = flaws.side_slip * std::abs(mean) * yaw_rate;
  pose = {pose.position + mean * seconds * Direction(pose.heading + turn / 2 - slip),
          pose.heading + turn};
  speed += change;
  driven += std::abs(mean) * seconds;
  turned += std::abs(turn);
  time += seconds;
}

}  // namespace fairway::test
