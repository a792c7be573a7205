// Bounds on a Bezier curve's curvature that hold for every parameter value.
#pragma once

#include "fairway/planner/curves/bezier.h"

namespace fairway {

// An upper bound on |curvature|, too large by at most the fraction `tolerance`. Infinite at a cusp.
double MaxCurvature(const Bezier& curve, double tolerance = 1e-4);

// The same for |curvature rate|, by arc length.
double MaxCurvatureRate(const Bezier& curve, double tolerance = 1e-4);

}  // namespace fairway
