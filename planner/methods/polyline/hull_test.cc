#include "fairway/planner/methods/polyline/hull_test.h"

#include "fairway/planner/geometry/rings.h"
#include "fairway/planner/safety/clearance.h"

namespace fairway {
namespace {

constexpr int kBisections = 10;

bool IsWithin(std::span<const Vec2> hull, const Segment& core, double distance) {
  bool is_inside = hull.size() > 2;
  for (size_t i = 0; i < (hull.size() == 2 ? 1 : hull.size()); ++i) {
    const Segment edge{hull[i], hull[(i + 1) % hull.size()]};
    if (ClosestApproach(edge, core).squared_distance < Square(distance)) return true;
    is_inside &= Cross(edge.b - edge.a, core.a - edge.a) > 0;
  }
  return is_inside;
}

}  // namespace

double HullTest::NeededFrom(const Feature& feature) const {
  const auto found = exceptions_.find(&feature);
  return found == exceptions_.end() ? radius_ : found->second;
}

void HullTest::Admit(Vec2 place) {
  world_->ForEachNear({place, place}, radius_, [&](const Feature& feature) {
    const double gap = Distance(feature.core, place) - feature.radius;
    const double allowed = std::max(gap - kMarginTolerance / 4, gap / 2);
    if (allowed > 0 && allowed < NeededFrom(feature)) exceptions_[&feature] = allowed;
  });
}

HullTest HullTest::Widened(double extra, std::span<const Vec2> route) const {
  HullTest wide(*world_, radius_ + extra);
  const double reach = radius_ + 2 * extra;
  for (size_t i = 1; i < route.size(); ++i) {
    const Segment leg{route[i - 1], route[i]};
    world_->ForEachNear(leg, reach, [&](const Feature& feature) {
      const double halfway =
          (NeededFrom(feature) + Distance(leg, feature.core) - feature.radius) / 2;
      if (halfway < wide.NeededFrom(feature)) wide.exceptions_[&feature] = halfway;
    });
  }
  return wide;
}

bool HullTest::IsFree(std::span<const Vec2> points) const {
  const std::vector<Vec2> hull = ConvexHull({points.begin(), points.end()});
  const Segment probe{points.front(), points.back()};
  double spread = 0;
  for (const Vec2 corner : hull) spread = std::max(spread, Distance(probe, corner));
  double reach = spread + radius_;
  world_->ForEachNear(probe, reach, [&](const Feature& feature) {
    if (IsWithin(hull, feature.core, feature.radius + radius_) &&
        (!exceptions_.contains(&feature) ||
         IsWithin(hull, feature.core, feature.radius + NeededFrom(feature)))) {
      reach = -1;
    }
  });
  return reach >= 0;
}

double HullTest::Reach(ControlPoints points, const Segment& along) const {
  points.push_back(along.b);
  if (IsFree(points)) return 1;
  double free = 0;
  for (int i = 1; i <= kBisections; ++i) {
    const double t = free + std::ldexp(1, -i);
    points.back() = along.At(t);
    if (IsFree(points)) free = t;
  }
  return free;
}

}  // namespace fairway
