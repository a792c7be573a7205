// What a vehicle is like, and the limits that every trajectory keeps.
#pragma once

#include <optional>

#include "fairway/planner/geometry/footprint.h"

namespace fairway {

// Metres, seconds and radians. The defaults suit a cart at walking pace.
struct VehicleProfile {
  Footprint footprint;
  // Hard: the footprint keeps this far from everything.
  double safety_margin = 0;
  // Soft: kept beyond the margin where there is room. Zero asks for the shortest path. Absent:
  // half of Scale().
  std::optional<double> preferred_clearance;
  // Absent: the vehicle can turn on the spot.
  std::optional<double> max_curvature;
  // By arc length. Absent: no limit.
  std::optional<double> max_curvature_rate;
  double max_speed = 1;
  double max_acceleration = 1;
  double max_deceleration = 1;
  double max_lateral_acceleration = 1;
  // Absent: no limit along a path, and kDefaultSpinRate on the spot.
  std::optional<double> max_yaw_rate;
  bool can_reverse = false;
  // Gives Command::steering_angle, which is zero without it.
  double wheelbase = 0;
  // From a pose's time until the command that answers it acts.
  double command_latency = 0;
  // From the reported point, so more than the body and its margin reach. The vehicle can always
  // stop short of what appears there. Absent: no limit.
  std::optional<double> sensor_range;
  // Positive. Absent: max_speed.
  std::optional<double> max_reverse_speed;
  // Of the commanded yaw rate. Absent: no limit.
  std::optional<double> max_yaw_acceleration;
  // Of the commanded speed, except in braking for a conflict. Absent: no limit.
  std::optional<double> max_jerk;
  // What is known of the motors; a navigator finds out the rest while it drives. A response time
  // runs from the end of the latency until 63% of a step is made. Commands under the least speed,
  // or on the spot under the least yaw rate, are ignored.
  std::optional<double> speed_response_time;
  std::optional<double> turn_response_time;
  std::optional<double> min_speed;
  std::optional<double> min_yaw_rate;
  // Once a vehicle has sent scans, it stops when a sensor has had no reading for this long.
  double scan_timeout = 1;

  static constexpr double kDefaultSpinRate = 1;  // rad/s

  bool turns_on_spot() const { return !max_curvature.has_value(); }

  // The highest speed in a gear, as a positive number.
  double TopSpeed(bool reverse) const {
    return reverse && max_reverse_speed && *max_reverse_speed < max_speed ? *max_reverse_speed
                                                                          : max_speed;
  }

  // The length that the planner's steps and tolerances are fractions of: a disc's radius, and
  // 0.2 m for a point or an outline.
  double Scale() const {
    return footprint.is_disc() && footprint.radius > 0 ? footprint.radius : 0.2;
  }

  // The sharpest bend in a smooth path. A vehicle that turns on the spot has a limit too: a turning
  // radius under a quarter of its size is a corner in all but name.
  double CurvatureLimit() const { return max_curvature.value_or(4 / Scale()); }

  double PreferredClearance() const { return preferred_clearance.value_or(Scale() / 2); }

  friend bool operator==(const VehicleProfile&, const VehicleProfile&) = default;
};

}  // namespace fairway
