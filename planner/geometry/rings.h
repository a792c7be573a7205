// Questions about closed rings of points, and the polygons made of them.
#pragma once

#include <span>
#include <vector>

#include "fairway/planner/geometry/shapes.h"

namespace fairway {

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
