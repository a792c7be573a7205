// ROS 2's messages as the API's, and the reverse.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fairway/client/ros2/dds.h"
#include "fairway/client/ros2/transforms.h"
#include "fairway/v1/map.pb.h"
#include "fairway/v1/scan.pb.h"
#include "fairway/v1/trajectory.pb.h"

namespace fairway::ros2 {

double Seconds(const Time& time);
// It points into `frame`.
Header MakeHeader(double time, const std::string& frame);
// Without the slash that ROS 1 put first, and as valid text.
std::string FrameName(const char* frame);

Transform ToTransform(const Pose& pose);
v1::Pose ToPose(const Transform& transform);

v1::OccupancyGrid ToGrid(const OccupancyGrid& grid);

// Without its mount.
v1::Scan ToScan(const LaserScan& scan);
// Gives `scan` the mount of a sensor that is at `in_base`, level or upside down. False if it is
// tilted, so that its beams would meet the floor or pass over things.
bool Mount(const Transform& in_base, v1::Scan& scan);

// Points of the curves, each with `header`.
std::vector<PoseStamped> ToPoses(const v1::Trajectory& trajectory, const Header& header);

}  // namespace fairway::ros2
