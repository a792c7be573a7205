// What a vehicle is asked to do.
#pragma once

#include <optional>
#include <vector>

#include "fairway/planner/geometry/corridor.h"
#include "fairway/planner/geometry/pose.h"
#include "fairway/planner/methods/method_options.h"

namespace fairway {

enum class Method {
  kDefault,
  kVoronoiBezier,
  kCompositeBezier,
  kG3Roadmap,
  kCorridorSegments,
  kCorridorCorners,
};

struct Mission {
  Endpoint goal;
  std::vector<Vec2> via;  // passed in order, without stopping
  Corridor corridor;      // empty: none
  Method method = Method::kDefault;
  // The navigator stops within these rather than loop round. A plan ends on the goal itself.
  double goal_tolerance = 0.1;
  double heading_tolerance = 0.1;
  MethodOptions method_options;
  // Each via point is passed within this. Absent: the path goes through them.
  std::optional<double> via_tolerance;
  // So much of the path's end is straight, along the goal's heading, in either gear.
  double approach_distance = 0;
  // A vehicle that turns on the spot may stop and turn at a joint. A navigator always may.
  bool may_stop_to_turn = false;
};

}  // namespace fairway
