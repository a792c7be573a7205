#include "lane.h"

#include <numbers>

namespace fairway::bench {
namespace {

// All in metres.
constexpr double kSensorRange = 5;
constexpr double kLidarRange = 8;
constexpr double kLidarNoise = 0.015;
constexpr int kPostSpacing = 2;
constexpr int kBlockerSpacing = 10;
constexpr double kPostsAt = 3;
constexpr double kWallsAt = 4;
constexpr double kPostRadius = 0.2;
constexpr int kLaneLength = 3000;

constexpr double kLifetime = 2;  // seconds
constexpr int kBeams = 720;
constexpr double kBeamAngle = 1.5 * std::numbers::pi / kBeams;
constexpr double kFirstBeam = -0.75 * std::numbers::pi;

// From `cart` along the unit vector (dx, dy).
double Trace(const test::Cart& cart, double dx, double dy) {
  const double side = dy < 0 ? -1 : 1;
  const double to_wall = (side * kWallsAt - cart.y) / dy;
  const double crossing = cart.x + dx * (side * kPostsAt - cart.y) / dy;
  const double x = kPostSpacing * std::round(crossing / kPostSpacing) - cart.x;
  const double y = side * kPostsAt - cart.y;
  const double across = x * dy - y * dx;
  const double depth = kPostRadius * kPostRadius - across * across;
  return depth >= 0 ? x * dx + y * dy - std::sqrt(depth) : to_wall;
}

}  // namespace

void DetectPosts(const test::Cart& cart, double blocked_from, v1::DriveRequest& request) {
  const auto see = [&](const char* row, int x, double y) {
    if (cart.DistanceTo(x, y) > kSensorRange) return;
    test::AddDisc(row + std::to_string(x), x, y, kPostRadius, request.mutable_detections());
    request.mutable_detections()->rbegin()->set_lifetime(kLifetime);
  };
  for (int x = static_cast<int>(cart.x - kSensorRange); x <= cart.x + kSensorRange; ++x) {
    if (x % kPostSpacing == 0) see("left-", x, kPostsAt);
    if (x % kPostSpacing == 0) see("right-", x, -kPostsAt);
    if (x >= blocked_from && x % kBlockerSpacing == kBlockerSpacing / 2) see("lane-", x, 0);
  }
}

void ScanLane(const test::Cart& cart, std::minstd_rand& random, v1::Scan& scan) {
  scan.set_angle_min(kFirstBeam);
  scan.set_angle_increment(kBeamAngle);
  scan.set_range_max(kLidarRange);
  std::normal_distribution<float> noise(0, kLidarNoise);
  for (int beam = 0; beam < kBeams; ++beam) {
    const double angle = cart.heading + kFirstBeam + beam * kBeamAngle;
    const auto range = static_cast<float>(Trace(cart, std::cos(angle), std::sin(angle)));
    scan.add_ranges(range < kLidarRange ? range + noise(random) : INFINITY);
  }
}

v1::Map MapOfLane() {
  v1::Map map;
  for (const double side : {-1, 1}) {
    v1::Polyline& wall = *map.add_obstacles()->mutable_polyline();
    for (int x = -10; x <= kLaneLength; x += kPostSpacing) {
      test::AddDisc("", x, side * kPostsAt, kPostRadius, map.mutable_obstacles());
      if (x % 10 != 0) continue;
      v1::Point& corner = *wall.add_points();
      corner.set_x(x);
      corner.set_y(side * kWallsAt);
    }
  }
  return map;
}

}  // namespace fairway::bench
