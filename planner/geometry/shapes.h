// The shapes that obstacles and boundaries are described with.
#pragma once

#include <variant>
#include <vector>

#include "fairway/planner/geometry/vec2.h"

namespace fairway {

// A solid disc; a point when the radius is zero.
struct Circle {
  Vec2 center;
  double radius = 0;

  friend bool operator==(const Circle&, const Circle&) = default;
};

// A wall of no thickness.
struct Polyline {
  std::vector<Vec2> points;

  friend bool operator==(const Polyline&, const Polyline&) = default;
};

// A solid area, convex or not. Rings may wind either way and may repeat their first point.
struct Polygon {
  std::vector<Vec2> points;
  std::vector<std::vector<Vec2>> holes;

  friend bool operator==(const Polygon&, const Polygon&) = default;
};

using Shape = std::variant<Circle, Polygon, Polyline>;

}  // namespace fairway
