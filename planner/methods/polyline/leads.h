// Turns at the ends of a leg, for headings that a polyline cannot be smoothed into.
#pragma once

#include <optional>
#include <vector>

#include "fairway/planner/methods/polyline/smoothing_job.h"

namespace fairway {

// An arc from an end of a leg, and where that leaves the vehicle.
struct Lead {
  std::vector<ControlPoints> curves;  // none: no turn
  Vec2 position;
  std::optional<Vec2> direction;
  // Metres of the arc, and an estimate for the turning and the driving that remain.
  double cost = 0;
};

// No turn, and then the free arcs of `radius` to either side, the most promising for reaching
// `target` first. Without a direction there is no need to turn.
std::vector<Lead> LeadsFrom(Vec2 position, std::optional<Vec2> direction, double radius,
                            Vec2 target, const HullTest& test);

}  // namespace fairway
