// Whether the convex hull of some control points is free, and with it any curve that they make.
#pragma once

#include <span>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "fairway/planner/world/world.h"

namespace fairway {

using ControlPoints = std::vector<Vec2>;

class HullTest {
 public:
  // Hulls are to stay `radius` from everything in `world`, which must outlive this.
  HullTest(const World& world, double radius) : world_(&world), radius_(radius) {}

  const World& world() const { return *world_; }
  double radius() const { return radius_; }

  // Lets hulls come as near to each feature as `place` is. A start may be inside the margin.
  void Admit(Vec2 place);

  // A test that asks for up to `extra` more, but from no feature more than half of what `route`
  // has to spare. So `route`, which must be free, stays free and keeps room for curves.
  HullTest Widened(double extra, std::span<const Vec2> route) const;

  // Tests the filled hull, so an obstacle wholly inside it counts. One of the points must be known
  // to lie outside every solid.
  bool IsFree(std::span<const Vec2> points) const;
  bool IsFree(std::initializer_list<Vec2> points) const { return IsFree(std::span(points)); }

  // The largest t in [0, 1], to a thousandth, for which `points` and `along.At(t)` are free
  // together. They must be at t = 0.
  double Reach(ControlPoints points, const Segment& along) const;

 private:
  double NeededFrom(const Feature& feature) const;

  const World* world_;
  double radius_;
  absl::flat_hash_map<const Feature*, double> exceptions_;
};

}  // namespace fairway
