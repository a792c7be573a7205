#include "fairway/planner/control/speed_curve.h"

namespace fairway {
namespace {

// A corner is cut off if that keeps this share of its speed, and takes at most this many seconds.
constexpr double kKeptShare = 0.93;
constexpr double kLongestCut = 2;
constexpr size_t kMostCutPoints = 16;

// Whether the line between the ends of `points` passes just under all the others.
bool CanCut(std::span<const TrajectoryPoint> points) {
  const TrajectoryPoint& a = points.front();
  const TrajectoryPoint& b = points.back();
  if (b.time - a.time > kLongestCut || b.distance <= a.distance) return false;
  return std::ranges::all_of(points, [&](const TrajectoryPoint& point) {
    const double line = std::lerp(Square(a.speed), Square(b.speed),
                                  (point.distance - a.distance) / (b.distance - a.distance));
    return line <= Square(point.speed) * (1 + 1e-9) && line >= Square(kKeptShare * point.speed);
  });
}

}  // namespace

SpeedCurve::SpeedCurve(std::span<const TrajectoryPoint> points, double max_acceleration) {
  size_t i = 0;
  while (i + 2 < points.size() &&
         Square(points[i + 1].speed) - Square(points[i].speed) >=
             1.9 * max_acceleration * (points[i + 1].distance - points[i].distance)) {
    ++i;
  }
  if (i == 0 && points[0].speed == 0 && points.size() > 2) i = 1;
  while (true) {
    knots_.push_back({points[i].distance, Square(points[i].speed)});
    if (i + 1 == points.size()) break;
    size_t next = i + 1;
    while (next + 1 < points.size() && next - i < kMostCutPoints &&
           CanCut(points.subspan(i, next + 2 - i))) {
      ++next;
    }
    i = next;
  }
}

size_t SpeedCurve::After(double distance) const {
  return std::upper_bound(knots_.begin() + 1, knots_.end() - 1, distance,
                          [](double value, const Knot& knot) { return value < knot.distance; }) -
         knots_.begin();
}

double SpeedCurve::At(double distance) const {
  const size_t i = After(distance);
  const Knot& a = knots_[i - 1];
  const Knot& b = knots_[i];
  const double length = b.distance - a.distance;
  const double share = length > 0 ? std::clamp((distance - a.distance) / length, 0.0, 1.0) : 1;
  return std::sqrt(std::lerp(a.squared, b.squared, share));
}

}  // namespace fairway
