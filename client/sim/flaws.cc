#include "fairway/client/sim/flaws.h"

#include "fairway/client/support/status_macros.h"

namespace fairway::sim {
namespace {

constexpr double kDefaultJumpInterval = 5;  // s
// Noise stays within this many standard deviations.
constexpr double kNoiseAllowance = 4;

// Those that the profile states.
formats::Flaws StatedFlaws(const v1::VehicleProfile& profile) {
  formats::Flaws flaws;
  // A negative one is for the server to refuse.
  const auto valid = [](double value) { return std::max(0.0, value); };
  if (profile.has_speed_response_time())
    flaws.set_speed_response_time(valid(profile.speed_response_time()));
  if (profile.has_turn_response_time())
    flaws.set_turn_response_time(valid(profile.turn_response_time()));
  if (profile.has_min_speed()) flaws.set_min_speed(valid(profile.min_speed()));
  if (profile.has_min_yaw_rate()) flaws.set_min_yaw_rate(valid(profile.min_yaw_rate()));
  return flaws;
}

// The scenario's own flaws win over the profile's, and those over `defaults`.
void LayOver(formats::Flaws defaults, Scenario& scenario) {
  defaults.MergeFrom(StatedFlaws(scenario.request.profile()));
  defaults.MergeFrom(scenario.simulation.flaws());
  *scenario.simulation.mutable_flaws() = std::move(defaults);
}

}  // namespace

bool AddFlaws(absl::string_view preset, Scenario& scenario) {
  if (preset != "mild" && preset != "harsh") return false;
  const auto pick = [&](double mild, double harsh) { return preset == "mild" ? mild : harsh; };
  formats::Flaws flaws;
  flaws.set_speed_response_time(pick(0.15, 0.4));
  flaws.set_turn_response_time(pick(0.1, 0.3));
  flaws.set_speed_gain(pick(0.97, 0.9));
  flaws.set_turn_gain(pick(0.95, 0.85));
  flaws.set_steering_offset(pick(0.003, 0.01));
  flaws.set_understeer(pick(0.001, 0.003));
  flaws.set_side_slip(pick(0.002, 0.005));
  flaws.set_min_speed(pick(0.02, 0.05));
  flaws.set_min_yaw_rate(pick(0.03, 0.1));
  flaws.set_pose_jump(pick(0, 0.05));
  flaws.set_jitter(pick(0.01, 0.04));
  flaws.set_loss(pick(0.01, 0.05));
  LayOver(flaws, scenario);

  formats::Simulation& simulation = scenario.simulation;
  if (!simulation.has_latency()) {
    simulation.set_latency(std::max(0.0, scenario.request.profile().command_latency()) +
                           pick(0.01, 0.05));
  }
  if (!simulation.has_noise()) {
    simulation.mutable_noise()->set_position(pick(0.005, 0.02));
    simulation.mutable_noise()->set_heading(pick(0.005, 0.01));
    simulation.mutable_noise()->set_speed(pick(0.01, 0.03));
  }
  return true;
}

absl::Status CompleteFlaws(Scenario& scenario) {
  formats::Flaws defaults;
  defaults.set_speed_gain(1);
  defaults.set_turn_gain(1);
  defaults.set_pose_jump_interval(kDefaultJumpInterval);
  LayOver(defaults, scenario);

  const formats::Flaws& flaws = scenario.simulation.flaws();
  // Beyond these a value is a percentage, or in degrees or milliseconds.
  constexpr double kLongestLag = 60;
  constexpr double kLargestGain = 10;
  RETURN_IF_ERROR(
      InRange("flaws.speed_response_time", flaws.speed_response_time(), 0, kLongestLag));
  RETURN_IF_ERROR(InRange("flaws.turn_response_time", flaws.turn_response_time(), 0, kLongestLag));
  RETURN_IF_ERROR(InRange("flaws.speed_gain", flaws.speed_gain(), 0, kLargestGain));
  RETURN_IF_ERROR(InRange("flaws.turn_gain", flaws.turn_gain(), 0, kLargestGain));
  RETURN_IF_ERROR(InRange("flaws.steering_offset", flaws.steering_offset(), -10, 10));
  RETURN_IF_ERROR(InRange("flaws.understeer", flaws.understeer(), 0));
  RETURN_IF_ERROR(InRange("flaws.side_slip", flaws.side_slip(), 0, 1));
  RETURN_IF_ERROR(InRange("flaws.min_speed", flaws.min_speed(), 0));
  RETURN_IF_ERROR(InRange("flaws.min_yaw_rate", flaws.min_yaw_rate(), 0));
  RETURN_IF_ERROR(InRange("flaws.pose_jump", flaws.pose_jump(), 0));
  RETURN_IF_ERROR(InRange("flaws.pose_jump_interval", flaws.pose_jump_interval(), 0.001));
  RETURN_IF_ERROR(InRange("flaws.jitter", flaws.jitter(), 0, kLongestLag));
  return InRange("flaws.loss", flaws.loss(), 0, 1);
}

double PositionError(const formats::Simulation& simulation) {
  return kNoiseAllowance * simulation.noise().position() + simulation.flaws().pose_jump();
}

double HeadingError(const formats::Simulation& simulation) {
  return kNoiseAllowance * simulation.noise().heading();
}

}  // namespace fairway::sim
