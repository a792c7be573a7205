// An occupancy grid as solid ground.
#pragma once

#include <cstdint>
#include <vector>

#include "fairway/planner/geometry/segment.h"
#include "fairway/planner/world/map.h"

namespace fairway {

// Keeps one bit a cell.
class SolidGrid {
 public:
  explicit SolidGrid(const OccupancyGrid& grid);

  // Whether `point` is in a blocked cell or outside the grid.
  bool IsBlocked(Vec2 point) const;

  // The borders between free and blocked cells, as long as they run straight. Borders meet only at
  // their ends, where their coordinates are equal to the bit.
  std::vector<Segment> TraceOutline() const;

 private:
  // Row `y`, with a set bit for a free cell. The rows -1 and `height_` exist and are blocked.
  const uint64_t* Row(int y) const { return free_.data() + static_cast<size_t>(y + 1) * words_; }
  Vec2 Corner(int x, int y) const;

  int width_;
  int height_;
  int words_;  // a row, with room for a blocked cell past its end
  double resolution_;
  Vec2 origin_;
  Vec2 direction_;
  std::vector<uint64_t> free_;
};

}  // namespace fairway
