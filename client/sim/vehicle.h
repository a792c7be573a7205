// How the simulated vehicle moves.
#pragma once

#include <deque>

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
  double curvature = 0;  // as steered; zero for a differential drive
};

// The profile's max_speed, or its default.
double MaxSpeed(const v1::VehicleProfile& profile);

// A steered vehicle if the profile has a max_curvature, and otherwise a differential drive. It
// keeps the profile's limits whatever it is told, and brakes when its command has expired.
class Vehicle {
 public:
  // `scenario` must be complete, and must outlive the vehicle.
  explicit Vehicle(const Scenario& scenario);

  const VehicleState& state() const { return state_; }

  // The answer to the present pose. It acts after the simulation's latency.
  void Receive(const v1::Command& command);

  // Moves on by `seconds`, which should be short: inputs are held that long.
  void Advance(double seconds);

 private:
  struct Delayed {
    double acts_at;
    v1::Command command;
  };

  double NextSpeed(double wanted, double seconds) const;
  double NextCurvature(double seconds) const;

  const v1::VehicleProfile& profile_;
  const formats::Simulation& simulation_;
  VehicleState state_;
  v1::Command acting_;
  std::deque<Delayed> on_the_way_;
};

}  // namespace fairway::sim
