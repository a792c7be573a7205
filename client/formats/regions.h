// The regions of an occupancy grid as polygons.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "fairway/client/formats/rings.h"
#include "fairway/v1/map.pb.h"

namespace fairway::formats {

struct Region {
  uint8_t kind;
  Rings rings;  // in the map's frame, exactly along the edges of its cells
};

// For each value of a cell, its kind. Zero: it belongs to no region.
using CellKinds = std::array<uint8_t, 256>;

// One region for each set of cells of one kind that are joined by their sides. Linear in the cells.
std::vector<Region> TraceRegions(const v1::OccupancyGrid& grid, const CellKinds& kinds);

// Where a point that is given in cells lies in the map.
plane::Vec GridToMap(const v1::OccupancyGrid& grid, plane::Vec cells);

}  // namespace fairway::formats
