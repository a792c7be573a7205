// How the simulated vehicle moves.
#pragma once

#include <deque>
#include <random>

#include "fairway/client/sim/scenario.h"
#include "fairway/client/support/plane.h"
#include "fairway/v1/drive.pb.h"

namespace fairway::sim {

struct VehicleState {
  double time = 0;
  plane::Vec position;
  double heading = 0;
  double speed = 0;
  double yaw_rate = 0;
  double curvature = 0;  // as steered, before any flaw of the tyres; zero for a differential drive
};

// The profile's max_speed, or its default.
double MaxSpeed(const v1::VehicleProfile& profile);

// A steered vehicle if the profile has a max_curvature, and otherwise a differential drive. It
// holds each command to the profile's limits, obeys it with the simulation's flaws, and brakes when
// it has expired.
class Vehicle {
 public:
  // `scenario` must be complete, and must outlive the vehicle.
  explicit Vehicle(const Scenario& scenario, uint64_t seed = 0);

  const VehicleState& state() const { return state_; }

  // The answer to the present pose. Unless it is lost, it acts after the latency and jitter.
  void Receive(const v1::Command& command);

  // Moves on by `seconds`, which should be short: inputs are held that long.
  void Advance(double seconds);

 private:
  struct Delayed {
    double acts_at;
    v1::Command command;
  };

  bool IgnoresSpeed() const;
  double NextSpeed(bool expired, double seconds) const;
  double NextCurvature(double seconds) const;
  double NextSpin(bool expired, double next_speed, double seconds) const;

  const v1::VehicleProfile& profile_;
  const formats::Simulation& simulation_;
  const formats::Flaws& flaws_;
  std::mt19937_64 random_;
  VehicleState state_;
  double spin_ = 0;  // in rad/s: the yaw rate that a differential drive's wheels turn for
  v1::Command acting_;
  std::deque<Delayed> on_the_way_;
};

}  // namespace fairway::sim
