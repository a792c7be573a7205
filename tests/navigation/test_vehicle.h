// A simulated vehicle whose motors and tyres have flaws. It shares no code with the planner's
// model.
#pragma once

#include <deque>
#include <optional>

#include "fairway/planner/geometry/pose.h"
#include "fairway/planner/motion/command.h"
#include "fairway/planner/safety/vehicle_profile.h"

namespace fairway::test {

struct Flaws {
  double speed_lag = 0;  // first-order time constants
  double turn_lag = 0;
  double speed_gain = 1;
  double turn_gain = 1;
  double turn_rate = kInfinity;  // the most that the yaw rate or the curvature changes in a second
  double steering_offset = 0;    // in 1/m
  double understeer = 0;         // in s^2/m^2
  double side_slip = 0;          // radians for each m/s^2 across
  double speed_band = 0;         // smaller commands count as zero
  double yaw_band = 0;           // the same on the spot
  double extra_latency = 0;      // beyond the profile's
  double speed_noise = 0;
  double jump = 0;  // the pose drifts by up to this, and is corrected every few seconds
  double loss = 0;  // the share of updates that are never sent
};

// It obeys each command after its latency, within the profile's accelerations, and brakes when its
// command has expired.
class TestVehicle {
 public:
  TestVehicle(VehicleProfile profile, const Flaws& flaws, const Pose& start, double start_speed,
              double period);

  // The answer to the pose of the present time.
  void Send(const Command& command);
  void Move(double seconds);

  const VehicleProfile& profile() const { return profile_; }

  Flaws flaws;
  bool is_stopped = false;  // by its emergency stop
  Pose pose;
  double speed;
  double yaw_rate = 0;
  double time = 0;
  double driven = 0;
  double turned = 0;

 protected:
  VehicleProfile profile_;

 private:
  std::deque<std::pair<double, Command>> commands_;
  Command acting_;
  double turning_ = 0;
};

}  // namespace fairway::test
