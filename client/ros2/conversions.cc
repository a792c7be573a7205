#include "fairway/client/ros2/conversions.h"

#include "absl/strings/strip.h"
#include "fairway/client/formats/sampling.h"
#include "fairway/client/formats/text.h"

namespace fairway::ros2 {
namespace {

constexpr double kMostTilt = 0.2;         // rad
constexpr double kPathTolerance = 0.005;  // m
constexpr double kPathSpacing = 0.25;     // m

}  // namespace

double Seconds(const Time& time) { return time.sec + 1e-9 * time.nanosec; }

Header MakeHeader(double time, const std::string& frame) {
  const double whole = std::floor(time);
  // DDS only reads the text.
  return {{static_cast<int32_t>(whole), static_cast<uint32_t>((time - whole) * 1e9)},
          const_cast<char*>(frame.c_str())};
}

std::string FrameName(const char* frame) {
  return formats::Printable(absl::StripPrefix(frame, "/"));
}

Transform ToTransform(const Pose& pose) {
  const auto& [x, y, z, w] = pose.orientation;
  return {{pose.position.x, pose.position.y, pose.position.z},
          Eigen::Quaterniond(w, x, y, z).normalized()};
}

v1::Pose ToPose(const Transform& transform) {
  v1::Pose pose;
  pose.set_x(transform.translation.x());
  pose.set_y(transform.translation.y());
  pose.set_heading(transform.Heading());
  return pose;
}

v1::OccupancyGrid ToGrid(const OccupancyGrid& grid) {
  v1::OccupancyGrid result;
  result.set_width(grid.width);
  result.set_height(grid.height);
  result.set_resolution(grid.resolution);
  *result.mutable_origin() = ToPose(ToTransform(grid.origin));
  result.mutable_cells()->assign(grid.data._buffer, grid.data._buffer + grid.data._length);
  return result;
}

v1::Scan ToScan(const LaserScan& scan) {
  v1::Scan result;
  result.set_time(Seconds(scan.header.stamp));
  result.set_angle_min(scan.angle_min);
  result.set_angle_increment(scan.angle_increment);
  result.set_range_min(scan.range_min);
  result.set_range_max(scan.range_max);
  result.mutable_ranges()->Add(scan.ranges._buffer, scan.ranges._buffer + scan.ranges._length);
  return result;
}

bool Mount(const Transform& in_base, v1::Scan& scan) {
  const double uprightness = (in_base.rotation * Eigen::Vector3d::UnitZ()).z();
  *scan.mutable_mount() = ToPose(in_base);
  if (uprightness < 0) {
    scan.set_angle_min(-scan.angle_min());
    scan.set_angle_increment(-scan.angle_increment());
  }
  return std::abs(uprightness) >= std::cos(kMostTilt);
}

std::vector<PoseStamped> ToPoses(const v1::Trajectory& trajectory, const Header& header) {
  std::vector<PoseStamped> poses;
  for (const formats::Sample& sample :
       formats::SampleDensely(trajectory, kPathTolerance, kPathSpacing)) {
    poses.push_back({header,
                     {{sample.position.real(), sample.position.imag(), 0},
                      {0, 0, std::sin(sample.heading / 2), std::cos(sample.heading / 2)}}});
  }
  return poses;
}

}  // namespace fairway::ros2
