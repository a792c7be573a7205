#include "fairway/client/formats/regions.h"

#include <deque>

namespace fairway::formats {
namespace {

// A cell's sides are numbered by the direction of walking along them with the cell on the left:
// east along its bottom, north, west and south.
constexpr int kAcross[] = {1, 0, -1, 0};
constexpr int kUp[] = {0, 1, 0, -1};
// The corner of the cell at which each side ends.
constexpr plane::Vec kEnds[] = {{1, 0}, {1, 1}, {0, 1}, {0, 0}};
constexpr uint8_t kFilled = 1 << 4;  // the bits below it mark the sides that have been walked

struct Cell {
  int64_t column;
  int64_t row;

  Cell Towards(int direction) const {
    return {column + kAcross[direction % 4], row + kUp[direction % 4]};
  }
};

class Tracer {
 public:
  Tracer(const v1::OccupancyGrid& grid, const CellKinds& kinds)
      : grid_(grid), kinds_(kinds), marks_(grid.cells().size()) {}

  std::vector<Region> Trace() {
    std::vector<Region> regions;
    for (Cell cell{0, 0}; cell.row < grid_.height(); ++cell.row) {
      for (cell.column = 0; cell.column < grid_.width(); ++cell.column) {
        if (KindAt(cell) != 0 && (MarksAt(cell) & kFilled) == 0) regions.push_back(Fill(cell));
      }
    }
    return regions;
  }

 private:
  uint8_t KindAt(Cell cell) const {
    if (cell.column < 0 || cell.row < 0 || cell.column >= grid_.width() ||
        cell.row >= grid_.height())
      return 0;
    return kinds_[static_cast<uint8_t>(grid_.cells()[cell.row * grid_.width() + cell.column])];
  }
  uint8_t& MarksAt(Cell cell) { return marks_[cell.row * grid_.width() + cell.column]; }

  // `first` is in the region's lowest row, so its bottom is on the outer ring, which comes first.
  Region Fill(Cell first) {
    Region region{KindAt(first)};
    MarksAt(first) |= kFilled;
    for (std::deque<Cell> waiting = {first}; !waiting.empty(); waiting.pop_front()) {
      const Cell cell = waiting.front();
      for (int side = 0; side < 4; ++side) {
        const Cell beyond = cell.Towards(side + 3);
        if (KindAt(beyond) != region.kind) {
          if ((MarksAt(cell) & 1 << side) == 0) region.rings.push_back(Walk(cell, side));
        } else if ((MarksAt(beyond) & kFilled) == 0) {
          MarksAt(beyond) |= kFilled;
          waiting.push_back(beyond);
        }
      }
    }
    return region;
  }

  plane::Points Walk(Cell cell, int side) {
    const uint8_t kind = KindAt(cell);
    plane::Points ring;
    while ((MarksAt(cell) & 1 << side) == 0) {
      MarksAt(cell) |= 1 << side;
      const Cell ahead = cell.Towards(side);
      const Cell diagonal = ahead.Towards(side + 3);
      if (KindAt(ahead) == kind && KindAt(diagonal) != kind) {
        cell = ahead;
        continue;
      }
      ring.push_back(GridToMap(grid_, plane::Vec(cell.column, cell.row) + kEnds[side]));
      const bool turns_right = KindAt(ahead) == kind;
      if (turns_right) cell = diagonal;
      side = (side + (turns_right ? 3 : 1)) % 4;
    }
    return ring;
  }

  const v1::OccupancyGrid& grid_;
  const CellKinds& kinds_;
  std::vector<uint8_t> marks_;
};

}  // namespace

std::vector<Region> TraceRegions(const v1::OccupancyGrid& grid, const CellKinds& kinds) {
  return Tracer(grid, kinds).Trace();
}

plane::Vec GridToMap(const v1::OccupancyGrid& grid, plane::Vec cells) {
  return plane::At(grid.origin()) +
         cells * grid.resolution() * plane::Direction(grid.origin().heading());
}

}  // namespace fairway::formats
