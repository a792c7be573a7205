#include "fairway/planner/geometry/rings.h"

#include <algorithm>
#include <tuple>

#include "fairway/planner/geometry/segment.h"

namespace fairway {

bool Encloses(std::span<const Vec2> ring, Vec2 point) {
  int winding = 0;
  for (size_t i = 0, previous = ring.size() - 1; i < ring.size(); previous = i++) {
    const Vec2 a = ring[previous] - point;
    const Vec2 b = ring[i] - point;
    if (a.y <= 0 && b.y > 0 && Cross(a, b) > 0) ++winding;
    if (a.y > 0 && b.y <= 0 && Cross(a, b) < 0) --winding;
  }
  return winding != 0;
}

bool Contains(const Polygon& polygon, Vec2 point) {
  return Encloses(polygon.points, point) &&
         std::ranges::none_of(polygon.holes, [&](const auto& h) { return Encloses(h, point); });
}

std::vector<Vec2> Corners(std::span<const Vec2> ring) {
  std::vector<Vec2> corners(ring.begin(), ring.end());
  corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
  if (corners.size() > 1 && corners.front() == corners.back()) corners.pop_back();
  if (SignedArea(corners) < 0) std::ranges::reverse(corners);
  return corners;
}

bool CrossesItself(std::span<const Vec2> ring) {
  const std::vector<Vec2> corners = Corners(ring);
  const size_t n = corners.size();
  for (size_t i = 0; i < n; ++i) {
    for (size_t j = i + 2; j < (i == 0 ? n - 1 : n); ++j) {
      const Segment first{corners[i], corners[i + 1]};
      const Segment second{corners[j], corners[(j + 1) % n]};
      if (Distance(first, second) <= 16 * RoundingAt(first.a)) return true;
    }
  }
  return false;
}

double SignedArea(std::span<const Vec2> ring) {
  double twice = 0;
  for (size_t i = 2; i < ring.size(); ++i) twice += Cross(ring[i - 1] - ring[0], ring[i] - ring[0]);
  return twice / 2;
}

std::vector<Vec2> ConvexHull(std::vector<Vec2> points) {
  std::ranges::sort(points, [](Vec2 a, Vec2 b) { return std::tie(a.x, a.y) < std::tie(b.x, b.y); });
  points.erase(std::unique(points.begin(), points.end()), points.end());
  if (points.size() < 3) return points;
  std::vector<Vec2> hull;
  for (int half = 0; half < 2; ++half) {  // Andrew's monotone chain: the lower, then the upper
    const size_t floor = hull.size() + 2;
    for (const Vec2 p : points) {
      while (hull.size() >= floor && Cross(hull.back() - hull.end()[-2], p - hull.back()) <= 0) {
        hull.pop_back();
      }
      hull.push_back(p);
    }
    hull.pop_back();
    std::ranges::reverse(points);
  }
  return hull;
}

}  // namespace fairway
