#include "fairway/planner/world/grid.h"

#include <bit>

namespace fairway {

SolidGrid::SolidGrid(const OccupancyGrid& grid)
    : width_(grid.width),
      height_(grid.height),
      words_(grid.width / 64 + 1),
      resolution_(grid.resolution),
      origin_(grid.origin.position),
      direction_(Direction(grid.origin.heading)),
      free_(static_cast<size_t>(height_ + 2) * words_) {
  const int also_free = grid.unknown_is_free ? OccupancyGrid::kUnknown : 0;
  for (int y = 0; y < height_; ++y) {
    const uint8_t* cells = grid.cells.data() + static_cast<size_t>(y) * width_;
    for (int word = 0; word < words_; ++word) {
      uint64_t bits = 0;
      for (int x = std::min(width_, 64 * word + 64) - 1; x >= 64 * word; --x) {
        bits = bits << 1 | (cells[x] < OccupancyGrid::kBlockedFrom) | (cells[x] == also_free);
      }
      free_[static_cast<size_t>(y + 1) * words_ + word] = bits;
    }
  }
}

bool SolidGrid::IsBlocked(Vec2 point) const {
  const Vec2 cell = Unrotated(point - origin_, direction_) / resolution_;
  if (!(cell.x >= 0 && cell.x < width_ && cell.y >= 0 && cell.y < height_)) return true;
  const int x = static_cast<int>(cell.x);
  return (Row(static_cast<int>(cell.y))[x / 64] >> (x % 64) & 1) == 0;
}

Vec2 SolidGrid::Corner(int x, int y) const {
  return origin_ + Rotated({x * resolution_, y * resolution_}, direction_);
}

// Visits the lattice points at which the outline turns, found 64 at a time from the four cells
// round each. A border that reaches such a point ends there, and one that leaves it begins.
std::vector<Segment> SolidGrid::TraceOutline() const {
  std::vector<Segment> borders;
  std::vector<int> rising_from(width_ + 1);
  for (int y = 0; y <= height_; ++y) {
    int running_from = 0;
    for (int word = 0; word < words_; ++word) {
      const auto shifted = [word](const uint64_t* row) {
        return row[word] << 1 | (word > 0 ? row[word - 1] >> 63 : 0);
      };
      const uint64_t west = shifted(Row(y)) ^ shifted(Row(y - 1));
      const uint64_t east = Row(y)[word] ^ Row(y - 1)[word];
      const uint64_t south = shifted(Row(y - 1)) ^ Row(y - 1)[word];
      const uint64_t north = shifted(Row(y)) ^ Row(y)[word];
      for (uint64_t turns = (west | east) & (south | north); turns != 0; turns &= turns - 1) {
        const int bit = std::countr_zero(turns);
        const int x = 64 * word + bit;
        if (west >> bit & 1) borders.push_back({Corner(running_from, y), Corner(x, y)});
        if (south >> bit & 1) borders.push_back({Corner(x, rising_from[x]), Corner(x, y)});
        running_from = x;
        rising_from[x] = y;
      }
    }
  }
  return borders;
}

}  // namespace fairway
