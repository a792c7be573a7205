// What a range sensor reports, and what a navigator makes of it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "fairway/planner/world/map.h"

namespace fairway {

// One sweep of a planar range sensor, as in ROS sensor_msgs/LaserScan and REP 117.
struct Scan {
  std::string sensor_id;       // tells a vehicle's sensors apart
  Pose mount;                  // in the vehicle's frame
  std::optional<double> time;  // on the vehicle's clock; absent: that of its observation
  double angle_min = 0;
  double angle_increment = 0;  // negative for a sensor that is upside down
  double range_min = 0;
  double range_max = 0;
  // +infinity: nothing within range_max. NaN, or outside the limits: no reading.
  std::vector<float> ranges;
};

// All in the map's frame.
struct Perceived {
  std::vector<Obstacle> standing;  // outlines of what is not on the map
  std::vector<Obstacle> moving;
  std::vector<Vec2> hits;  // of each sensor's last scan
};

// Each grows whenever its subject may have changed.
struct ScanVersions {
  uint64_t perceived = 0;
  uint64_t memory = 0;
};

// What is worth keeping across a restart.
struct ScanMemory {
  std::vector<Obstacle> outlines;
  // The vehicle waits for these before it drives.
  std::vector<std::string> sensor_ids;
};

}  // namespace fairway
