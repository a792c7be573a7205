// How a vehicle is moving at one moment.
#pragma once

#include "fairway/planner/geometry/pose.h"

namespace fairway {

struct VehicleState {
  Pose pose;
  double speed = 0;      // negative in reverse
  double curvature = 0;  // where the steering is thought to be
  double yaw_rate = 0;
};

}  // namespace fairway
