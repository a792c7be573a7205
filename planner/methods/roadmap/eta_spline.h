// Polynomial curves between two full configurations, which join with continuous curvature rate.
//
// With tangent t, left normal n, speed e and tangential acceleration a at an end, the curve has
// p' = e t, p'' = a t + k e^2 n and p'''.n = sigma e^3 + 3 k e a. The two speeds are free.
#pragma once

#include <optional>

#include "fairway/planner/curves/bezier.h"

namespace fairway {

struct Configuration {
  Vec2 position;
  double heading = 0;
  double curvature = 0;
  double curvature_rate = 0;  // by arc length
};

// The speeds by the parameter at the two ends, both positive.
struct Eta {
  double start = 0;
  double end = 0;
};

// The one quintic with these ends and speeds. Its two tangential accelerations solve a linear
// system, which is singular for parallel headings with no curvature at either end: a lane change
// has no quintic, though a straight line has. Near that, the curve is of no use; measure it.
std::optional<Bezier> QuinticSpline(const Configuration& from, const Configuration& to, Eta eta);

// The curve of degree 7 with no tangential acceleration or jerk at its ends. It always exists.
Bezier SepticSpline(const Configuration& from, const Configuration& to, Eta eta);

}  // namespace fairway
