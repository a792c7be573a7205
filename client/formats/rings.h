// Repairs surveyed polygons whose rings cross themselves, always so that less is left to drive on.
#pragma once

#include <optional>
#include <vector>

#include "fairway/client/support/plane.h"

namespace fairway::formats {

// The outer ring, then the holes.
using Rings = std::vector<plane::Points>;

enum class Inside { kSolid, kDrivable };

// Nothing if no ring crosses or touches itself. Otherwise simple polygons, the largest first. A
// faulty ring round something solid grows to all that it encloses, and a millimetre more; one round
// free space shrinks to what it encloses an odd number of times. Coordinates must be within 1e6 m.
std::optional<std::vector<Rings>> RepairPolygon(const Rings& polygon, Inside inside);

}  // namespace fairway::formats
