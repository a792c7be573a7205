// How a vehicle answers its commands.
#pragma once

namespace fairway {

// It starts from the profile, and a navigator learns it while driving. After the profile's latency,
// the speed and the turning each follow their command with a first-order lag.
struct VehicleModel {
  // Seconds to 63% of a step. Latency that the profile leaves out shows here too.
  double speed_response_time = 0;
  double turn_response_time = 0;
  // Seconds that the yaw rate or the steering takes, at its quickest, from zero to its limit.
  double turn_ramp_time = 0;
  // The share of a command that is delivered.
  double speed_gain = 1;
  double turn_gain = 1;
  // In 1/m: the curvature that is driven on a command to go straight.
  double steering_offset = 0;
  // In s^2/m^2: the curvature is divided by 1 + understeer * speed^2.
  double understeer = 0;
  // In s^2/m: the radians by which it slides outwards, for each m/s^2 of lateral acceleration.
  double side_slip = 0;
  // Smaller commands are ignored: in m/s, and in rad/s on the spot.
  double min_speed = 0;
  double min_yaw_rate = 0;
  // The standard deviations of a reported pose.
  double position_noise = 0;
  double heading_noise = 0;
  // Whether enough has been seen to rely on the response times.
  bool speed_is_known = false;
  bool turn_is_known = false;

  friend bool operator==(const VehicleModel&, const VehicleModel&) = default;
};

}  // namespace fairway
