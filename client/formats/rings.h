// Polygons as rings: repairing those that cross themselves, and uniting and cutting them.
// Coordinates must be within 1e11 m, and results are rounded to a micrometre.
#pragma once

#include <optional>
#include <vector>

#include "fairway/client/support/plane.h"
#include "fairway/v1/geometry.pb.h"

namespace fairway::formats {

// The outer ring, then the holes.
using Rings = std::vector<plane::Points>;

// Polygons that may overlap.
using Area = std::vector<Rings>;

Rings RingsOf(const v1::Polygon& polygon);
void PutRings(const Rings& rings, v1::Polygon* polygon);
bool Encloses(const Rings& polygon, plane::Vec point);

// A ring within a centimetre of a circle, or a thousandth of its radius: inside it, or outside.
plane::Points InnerRing(plane::Vec center, double radius);
plane::Points OuterRing(plane::Vec center, double radius);

// Each gives polygons that do not overlap, the largest first.
Area Union(const Area& area);
Area Intersection(const Area& a, const Area& b);
Area Difference(const Area& a, const Area& b);

enum class Inside { kSolid, kDrivable };

// Nothing if no ring crosses or touches itself. Otherwise simple polygons, the largest first. A
// faulty ring round something solid grows to all that it encloses, and a millimetre more; one round
// free space shrinks to what it encloses an odd number of times.
std::optional<std::vector<Rings>> RepairPolygon(const Rings& polygon, Inside inside);

}  // namespace fairway::formats
