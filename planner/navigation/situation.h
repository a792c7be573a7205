// What the steps of one update read.
#pragma once

#include "fairway/planner/control/estimate.h"
#include "fairway/planner/navigation/surroundings.h"

namespace fairway {

struct Situation {
  const VehicleProfile& profile;
  const Estimate& estimate;  // from the last observation that had a pose
  Surroundings& surroundings;
  bool has_pose;  // in the last observation

  double time() const { return surroundings.time().value_or(0); }
  // As it will be when the next command acts.
  World world() const { return surroundings.After(profile.command_latency); }
  std::vector<Obstacle> moving() const { return surroundings.MovingAfter(profile.command_latency); }
  // A sensor whose scans have stopped, or hold no readings; or null.
  const std::string* silent_sensor() const {
    return surroundings.perception().SilentSince(time() - profile.scan_timeout);
  }
};

}  // namespace fairway
