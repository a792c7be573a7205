// The unknowns of the corridor methods. They all belong to the ends and the corners: the curve in a
// cell has just the degree to take on the position and derivatives of the joints on either side, so
// the path is continuous whatever the unknowns are.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "fairway/planner/geometry/pose.h"
#include "fairway/planner/methods/common/sqp.h"
#include "fairway/planner/methods/corridor/cells.h"

namespace fairway {

// A position, and then its derivatives by the parameter.
using Derivatives = std::array<Vec2, 4>;

// A quadratic across a corner. Cut at the bisector, its two halves have `before` and `after` as
// their middle control points.
struct CornerCurve {
  std::array<Vec2, 3> points;
  Vec2 before;
  Vec2 after;
};

struct JointShape {
  Derivatives arriving;
  Derivatives leaving;
  std::optional<CornerCurve> corner;
};

struct Joint {
  // How many derivatives the curves on either side take on.
  int order = 0;
  // Whether those curves are known to head along their legs here.
  bool heads_along = true;
  // Unknowns to start from. `size` is at most 1, and as it shrinks all control points close in on
  // the waypoint. Each `variant` from 0 on leads to a different local minimum, if there are
  // several.
  std::function<std::vector<SqpVariable>(double size, int variant)> guess;
  std::function<JointShape(std::span<const double> unknowns)> shape;
};

// The paper's first construction: two curves meet on the bisector, C2.
Joint CrossingJoint(const Corner& corner);

// Its second: a quadratic crosses the bisector, and meets a curve on each side C2.
Joint QuadraticJoint(const Corner& corner);

// The start or the goal, in `cell`. A position alone leaves the paper's cubic; a heading or a
// curvature raises that to a quintic, and a curvature rate to degree 6.
Joint EndJoint(const Endpoint& end, const Cell& cell, double max_curvature);

}  // namespace fairway
