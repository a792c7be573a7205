#include "test_lidar.h"

namespace fairway::test {
namespace {

// Along the unit vector `ray` from the origin.
double RangeTo(Vec2 ray, Vec2 a, Vec2 b) {
  const double side_a = Cross(ray, a);
  const double side_b = Cross(ray, b);
  if (side_a * side_b > 0 || side_a == side_b) return kInfinity;
  const double range = Dot(ray, Lerp(a, b, side_a / (side_a - side_b)));
  return range > 0 ? range : kInfinity;
}

double RangeTo(Vec2 ray, Vec2 origin, const Shape& shape) {
  if (const auto* circle = std::get_if<Circle>(&shape)) {
    const Vec2 center = Unrotated(circle->center - origin, ray);
    if (center.x < 0 || std::abs(center.y) > circle->radius) return kInfinity;
    return center.x - std::sqrt(Square(circle->radius) - Square(center.y));
  }
  const auto* polygon = std::get_if<Polygon>(&shape);
  const std::vector<Vec2>& points =
      polygon != nullptr ? polygon->points : std::get<Polyline>(shape).points;
  double range = kInfinity;
  for (size_t i = polygon == nullptr; i < points.size(); ++i)
    range = std::min(
        range, RangeTo(ray, (i == 0 ? points.back() : points[i - 1]) - origin, points[i] - origin));
  return range;
}

}  // namespace

Scan TestLidar::Sweep(std::span<const Obstacle> obstacles, const Pose& pose, Random& random) const {
  const double way = is_upside_down ? -1 : 1;
  const double step = way * degrees * kPi / 180 / (degrees == 360 ? beams : beams - 1);
  Scan scan{.sensor_id = id,
            .mount = mount,
            .angle_min = -step * (beams - 1) / 2,
            .angle_increment = step,
            .range_min = 0.05,
            .range_max = reach};
  const Vec2 origin = pose.position + Rotated(mount.position, Direction(pose.heading));
  for (int i = 0; i < beams; ++i) {
    const Vec2 ray = Direction(pose.heading + mount.heading + scan.angle_min + i * step);
    double range = kInfinity;
    for (const Obstacle& obstacle : obstacles)
      range = std::min(range, RangeTo(ray, origin, obstacle.shape));
    range = range < reach ? range + random.Normal(noise) : kInfinity;
    if (dust > 0 && random.Chance(dust)) range = std::min(range, reach) * random.Uniform(0.1, 1);
    if (dropouts > 0 && random.Chance(dropouts)) range = std::nan("");
    scan.ranges.push_back(static_cast<float>(range));
  }
  return scan;
}

}  // namespace fairway::test
