// The masks of Nav2's costmap filters, as obstacles and zones. A mask says nothing of what lies
// outside it, or under its unknown cells.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "fairway/v1/map.pb.h"

namespace fairway::formats {

// Whether it has cells that are more than free and less than blocked.
bool HasShades(const v1::OccupancyGrid& grid);

// Adds an obstacle for each region of blocked cells, with ids made from the file's `name`.
void AddBlockedCells(const std::string& name, const v1::OccupancyGrid& grid, bool unknown_too,
                     v1::Map& map);

// As in Nav2's costmap filter info: a cell's limit is base + multiplier * value. The defaults are
// those of its tutorial.
struct SpeedScale {
  double base = 100;
  double multiplier = -1;
  // In m/s, what 100 is, for limits in percent. Absent: they are in m/s.
  std::optional<double> full_speed;
};

// Adds a zone for each region of one limit. As in Nav2, a cell of 0 has no limit, and nor has one
// whose limit comes to 0 or less, or to over 100%; those get a warning. It is an error if no cell
// has a limit.
absl::Status AddSpeedZones(const std::string& name, const v1::OccupancyGrid& mask,
                           const SpeedScale& scale, v1::Map& map,
                           std::vector<std::string>& warnings);

}  // namespace fairway::formats
