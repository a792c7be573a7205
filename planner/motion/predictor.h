// Where a vehicle will be when the next command reaches it.
#pragma once

#include <deque>

#include "fairway/planner/geometry/pose.h"
#include "fairway/planner/motion/command.h"
#include "fairway/planner/safety/vehicle_profile.h"

namespace fairway {

struct VehicleState {
  Pose pose;
  double speed = 0;      // negative in reverse
  double curvature = 0;  // where the steering is thought to be
};

// Runs the commands that are still on their way through a model of the vehicle.
class Predictor {
 public:
  // Notes the answer to the pose of `time`. Times must not fall.
  void Record(double time, const Command& command, const VehicleProfile& profile);
  void Clear() { sent_.clear(); }

  // The state `command_latency` after `time`, at which it was `state`.
  VehicleState Predict(VehicleState state, double time, const VehicleProfile& profile) const;

  // Zero if there has been no command.
  double last_curvature() const { return sent_.empty() ? 0 : sent_.back().command.curvature; }

 private:
  struct Sent {
    double acts_at;
    Command command;
  };
  double SteeringAt(double acts_at, const VehicleProfile& profile) const;

  std::deque<Sent> sent_;
  double steering_ = 0;  // when the last command begins to act
};

}  // namespace fairway
