// The cost that the corridor methods minimise, and its gradient.
#pragma once

#include <span>

#include "fairway/planner/methods/method_options.h"
#include "fairway/planner/route/turn_limits.h"

namespace fairway {

struct BendingRule {
  CorridorOptions weights;
  // The paper's cost does not bound curvature, so what passes these is measured beside it.
  TurnLimits steering{kInfinity};
  double max_curvature_rate = kInfinity;
};

// Integrals over a curve's parameter t.
template <typename Value>
struct Bending {
  Value cost{};    // of a k^2 + b (dk/dt)^2: the paper's J
  Value excess{};  // of the squared shares by which the limits are passed
};

// For a curve of degree 7 at most that begins `travelled` metres from the start. The derivatives by
// each control point are added to `gradient`, unless that is empty.
Bending<double> BendingOf(std::span<const Vec2> points, const BendingRule& rule,
                          double travelled = 0, std::span<Bending<Vec2>> gradient = {});

}  // namespace fairway
