// A proved path with its speeds.
#pragma once

#include <vector>

#include "fairway/planner/curves/path.h"
#include "fairway/planner/safety/certificate.h"

namespace fairway {

// Acceleration is constant between two points. Two points at the same distance are a wait, or a
// turn on the spot.
struct TrajectoryPoint {
  double time = 0;
  double distance = 0;
  Vec2 position;
  double heading = 0;    // of the body, in [-pi, pi]
  double curvature = 0;  // as steered
  double speed = 0;      // negative in reverse
};

struct Trajectory {
  Path segments;                        // empty when the start is the goal
  std::vector<TrajectoryPoint> points;  // first to last, ending at rest
  double length = 0;
  double duration = 0;
  Certificate certificate;
  Continuity continuity = Continuity::kG2;
};

}  // namespace fairway
