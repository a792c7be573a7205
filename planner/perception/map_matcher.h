// Tells the hits that the map explains from those that it does not.
#pragma once

#include <cstdint>
#include <vector>

#include "fairway/planner/perception/sweep.h"
#include "fairway/planner/world/world.h"

namespace fairway {

// A wall that is seen a little off its place would narrow every door if it were taken for a new
// obstacle. How far off is measured from the scans themselves, so good localisation sees smaller
// things beside a wall.
class MapMatcher {
 public:
  // For each beam, whether it has a hit that is neither near an edge of `map` nor inside a solid.
  std::vector<uint8_t> FindUnexplained(const Sweep& sweep, const World& map);

 private:
  void MeasureFit(const Sweep& sweep, const World& map);

  double tolerance_ = 0;
};

}  // namespace fairway
