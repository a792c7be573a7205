// A path cut into the edges of an order.
#pragma once

#include <vector>

#include "fairway/client/support/plane.h"
#include "fairway/v1/plan.pb.h"

namespace fairway::vda5050 {

// Bezier curves that join smoothly, in one driving direction and under one speed limit.
struct Edge {
  std::vector<plane::Points> curves;  // the control points of each, which are not all the same
  bool reverse = false;
  double speed_limit = 0;  // in m/s

  plane::Vec start() const { return curves.front().front(); }
  plane::Vec end() const { return curves.back().back(); }
  // Of the body.
  double FirstHeading() const;
};

// Cuts the path, exactly, where it changes direction, where it turns on the spot, and where the
// least of the limits of the request's profile, zones and corridor changes. A zone's limit starts a
// little early and ends a little late, never the reverse. The request must have its map.
//
// With `chord_error` over zero each edge is a straight line, so short that no point of a body which
// follows it is more than that many metres from where it is on the path.
std::vector<Edge> CutIntoEdges(const v1::PlanRequest& request, const v1::Trajectory& trajectory,
                               double chord_error = 0);

}  // namespace fairway::vda5050
