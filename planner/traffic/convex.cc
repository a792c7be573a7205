#include "fairway/planner/traffic/convex.h"

#include "fairway/planner/geometry/rings.h"
#include "fairway/planner/geometry/segment.h"

namespace fairway {
namespace {

size_t EdgeCount(const Convex& shape) { return shape.core.size() > 2 ? shape.core.size() : 1; }

Segment EdgeOf(const Convex& shape, size_t i) {
  return {shape.core[i], shape.core[(i + 1) % shape.core.size()]};
}

// The least distance from a corner of `a` to an edge of `b`, squared, and whether an edge of `b`
// has all of `a` outside it.
std::pair<double, bool> Separation(const Convex& a, const Convex& b) {
  double least = kInfinity;
  bool separates = false;
  for (size_t i = 0; i < b.core.size(); ++i) {
    const Segment edge = EdgeOf(b, i);
    bool is_outside = true;
    for (const Vec2 corner : a.core) {
      if (Cross(edge.b - edge.a, corner - edge.a) >= 0) {
        is_outside = false;
        if (b.core.size() > 2) continue;
      }
      least = std::min(least, SquaredDistance(edge, corner));
    }
    separates |= is_outside;
  }
  return {least, separates};
}

}  // namespace

Box Convex::bounds() const {
  Box box;
  for (const Vec2 corner : core) box.Include(corner, radius);
  return box;
}

Convex Cover(const Footprint& footprint, std::span<const Pose> poses, double pad) {
  std::vector<Vec2> points;
  for (const Pose& pose : poses) {
    if (footprint.is_disc()) points.push_back(pose.position);
    const Vec2 facing = Direction(pose.heading);
    for (const Vec2 corner : footprint.outline)
      points.push_back(pose.position + Rotated(corner, facing));
  }
  if (points.size() > 2) points = ConvexHull(std::move(points));
  return {{points.begin(), points.end()}, pad + (footprint.is_disc() ? footprint.radius : 0)};
}

double Gap(const Convex& a, const Convex& b) {
  const double radii = a.radius + b.radius;
  if (EdgeCount(a) == 1 && EdgeCount(b) == 1) return Distance(EdgeOf(a, 0), EdgeOf(b, 0)) - radii;
  const auto [one_way, b_separates] = Separation(a, b);
  const auto [other_way, a_separates] = Separation(b, a);
  return (a_separates || b_separates ? std::sqrt(std::min(one_way, other_way)) : 0) - radii;
}

Shape Enclosure(std::span<const Convex* const> parts, double growth) {
  constexpr int kSides = 12;
  const Convex& first = *parts.front();
  if (parts.size() == 1 && first.core.size() == 1)
    return Circle{first.core[0], std::max(first.radius + growth, 0.0)};
  std::vector<Vec2> points;
  for (int i = 0; i < kSides; ++i) {
    const Vec2 out = Direction(2 * kPi * (i + 0.5) / kSides) / std::cos(kPi / kSides);
    for (const Convex* part : parts) {
      for (const Vec2 corner : part->core)
        points.push_back(corner + std::max(part->radius + growth, 0.0) * out);
    }
  }
  return Polygon{ConvexHull(std::move(points))};
}

}  // namespace fairway
