// The collision check that the peer is given.
#pragma once

#include <vector>

#include "fairway/planner/geometry/box.h"
#include "fairway/planner/world/prepared_map.h"

namespace fairway::bench {

// A lattice of distances answers most questions with one look-up. A cell that the edge of the free
// space runs through lists the few shapes that decide it, so every answer is exact.
class ClearanceField {
 public:
  ClearanceField(const std::shared_ptr<const PreparedMap>& map, const Box& box, double radius);

  // How far the disc can surely move from `point`; negative if it collides there.
  double RoomAt(Vec2 point) const;

 private:
  struct Cell {
    float room = -1;  // from anywhere in the cell
    int first = 0;
    int count = 0;
  };

  Box box_;
  double radius_;
  double step_;
  int columns_;
  std::vector<Cell> cells_;
  std::vector<Feature> features_;
};

}  // namespace fairway::bench
