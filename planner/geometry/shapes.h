// The shapes that obstacles and boundaries are described with.
#pragma once

#include <span>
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

// Whether `ring` winds round `point`. Every lobe of a ring that crosses itself counts.
bool Encloses(std::span<const Vec2> ring, Vec2 point);

// Whether `point` is inside the outer ring and outside every hole. On an edge, either answer.
bool Contains(const Polygon& polygon, Vec2 point);

// The ring anticlockwise, without repeated points.
std::vector<Vec2> Corners(std::span<const Vec2> ring);

// Whether two edges of `ring` that are not neighbours meet. Takes quadratic time.
bool CrossesItself(std::span<const Vec2> ring);

// Positive for an anticlockwise ring.
double SignedArea(std::span<const Vec2> ring);

// The corners of the convex hull, anticlockwise; one or two points if it has no area.
std::vector<Vec2> ConvexHull(std::vector<Vec2> points);

}  // namespace fairway
