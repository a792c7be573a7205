// What a vehicle is told to do.
#pragma once

namespace fairway {

// A differential drive follows `speed` and `yaw_rate`; a steered vehicle follows `speed` and
// `curvature` or `steering_angle`.
struct Command {
  double speed = 0;  // negative in reverse
  double yaw_rate = 0;
  double curvature = 0;
  double steering_angle = 0;
  double valid_until = 0;  // on the vehicle's clock; with no newer command by then, it brakes
};

}  // namespace fairway
