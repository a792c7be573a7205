// What the bridge is told on its command line.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "fairway/v1/mission.pb.h"

namespace fairway::ros2 {

struct Settings {
  uint32_t domain = 0;
  bool uses_clock_topic = false;
  bool stamps_commands = false;

  // Each starts with a slash. With an empty map_topic, no map is read.
  std::string map_topic;
  std::string tf_topic;
  std::string tf_static_topic;
  std::string odom_topic;
  std::vector<std::string> scan_topics;
  std::string goal_topic;
  std::string cmd_vel_topic;
  std::string plan_topic;

  std::string map_frame;
  std::string base_frame;

  // In seconds: between two commands, and the ages at which a transform or the odometry, and a
  // scan, are stale.
  double period = 0.05;
  double transform_timeout = 0.5;
  double scan_timeout = 1;

  bool unknown_is_free = false;
  // All of each mission but its goal.
  v1::Mission mission;
};

}  // namespace fairway::ros2
