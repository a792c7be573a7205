// What a method is given to turn into curves.
#pragma once

#include <optional>

#include "absl/functional/function_ref.h"
#include "fairway/planner/curves/path.h"
#include "fairway/planner/methods/polyline/hull_test.h"

namespace fairway {

// Proofs and tracking take time with the square of the degree, and gain nothing from more.
inline constexpr int kMostDegree = 40;

struct SmoothingJob {
  ControlPoints polyline;  // at least two points, none repeated, with free legs
  // The unit direction in which the path must leave, if there is one.
  std::optional<Vec2> leaving;
  // Whether the path must arrive along the last leg.
  bool keeps_last_leg = false;
  // Hulls pass `roomy` where they can. `tight` is laxer, so that a hull at the limit of the one can
  // still take a point for continuity.
  const HullTest& roomy;
  const HullTest& tight;
  // How far the start's Voronoi cell reaches from a point of it along a unit direction.
  absl::FunctionRef<double(Vec2, Vec2)> reach_in_start_cell;
  // The paper's construction bent too sharply. Wherever it fixes a point by a rule, choose the one
  // with the least curvature instead.
  bool is_eased = false;
};

// The largest |curvature| of the curve with these control points: exact for a quadratic, otherwise
// an upper bound within a few percent. Infinite if the curve stops anywhere.
double PeakCurvature(std::span<const Vec2> points);

Path ToPath(std::span<const ControlPoints> curves);

}  // namespace fairway
