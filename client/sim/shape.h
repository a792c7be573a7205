// The simulator's own geometry. It shares no code with the planner, whose work it checks.
#pragma once

#include <vector>

#include "fairway/client/support/plane.h"
#include "fairway/v1/map.pb.h"
#include "fairway/v1/profile.pb.h"

namespace fairway::sim {

using plane::Vec;

// All that is within `radius` of some lines, or of the area that they bound.
class Shape {
 public:
  Shape() = default;
  static Shape Line(plane::Points points, double radius = 0);
  // The first ring is the outer one, and the others are holes.
  static Shape Area(std::vector<plane::Points> rings);

  static Shape Of(const v1::Polygon& polygon);
  static Shape Of(const v1::Obstacle& obstacle);
  // A vehicle's body at the origin, heading along +x.
  static Shape Of(const v1::VehicleProfile& profile);

  // Turned about the origin by `heading`, then moved by `offset`.
  Shape Placed(Vec offset, double heading = 0) const;
  // The lines alone, without the area between them.
  Shape Hollow() const;

  // The rings of an area repeat their first point.
  const std::vector<plane::Points>& lines() const { return lines_; }
  bool solid() const { return solid_; }
  double radius() const { return radius_; }
  const plane::Box& box() const { return box_; }

  // Whether `point` is inside the area. Where a ring crosses itself, all that it winds round
  // counts.
  bool Encloses(Vec point) const;
  // The point of its lines that is nearest to `point`.
  Vec NearestOnLines(Vec point) const;
  // Zero if they touch or overlap. It may give any value from `limit` up when they are that far
  // apart.
  double Distance(const Shape& other, double limit = plane::kInfinity) const;

 private:
  Shape(std::vector<plane::Points> lines, bool solid, double radius);

  std::vector<plane::Points> lines_;  // each has at least two points, which may be the same
  bool solid_ = false;
  double radius_ = 0;
  plane::Box box_;
};

}  // namespace fairway::sim
