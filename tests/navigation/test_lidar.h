// A planar range sensor that traces each beam against every shape.
#pragma once

#include <span>

#include "fairway/planner/perception/scan.h"
#include "scenes.h"

namespace fairway::test {

struct TestLidar {
  std::string id;
  double degrees = 270;
  int beams = 720;
  double reach = 8;
  double noise = 0.015;
  Pose mount;
  bool is_upside_down = false;
  double dust = 0;      // the share of beams that return from thin air
  double dropouts = 0;  // the share without a reading

  // From a vehicle at `pose`. Polygons are seen by their outer ring.
  Scan Sweep(std::span<const Obstacle> obstacles, const Pose& pose, Random& random) const;
};

}  // namespace fairway::test
