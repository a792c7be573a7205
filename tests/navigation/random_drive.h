// Seeded drives of random vehicles, with random flaws, through random scenes.
#pragma once

#include "test_drive.h"

namespace fairway::test {

struct DriveCase {
  Query query;
  Map map;
  std::vector<Obstacle> hidden;  // a sensor reports them on the way
  DriveSettings settings;
  double seconds = 0;  // that the best plan takes; zero if there is none

  // The map with all that is hidden on it.
  Map Truth() const;
};

// Carts, rectangles and cars of 0.3 to 4 m, at 0.3 to 10 m/s. The profile states none of the flaws,
// and its margin follows the manual's rule.
DriveCase RandomDrive(uint64_t seed);

struct DriveOutcome {
  bool has_arrived = false;  // by the navigator's word, and in truth
  double least_clearance = 0;
  double seconds = 0;
  Guidance last;
};

DriveOutcome Drive(const DriveCase& drive_case);

}  // namespace fairway::test
