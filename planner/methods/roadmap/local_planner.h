// Chooses the spline between two configurations, as if there were no obstacles.
#pragma once

#include <optional>

#include "fairway/planner/methods/method_options.h"
#include "fairway/planner/methods/roadmap/eta_spline.h"
#include "fairway/planner/route/turn_limits.h"

namespace fairway {

struct SplineLimits {
  TurnLimits steering;
  double max_curvature_rate = kInfinity;
};

// Enough to build a spline again from its two configurations.
struct Spline {
  int degree = 5;  // or 7
  Eta eta;
  double length = 0;

  // The spline must have been found for these two.
  Bezier Between(const Configuration& from, const Configuration& to) const;
};

// Every spline that is returned is proved to keep the limits on curvature and its rate, has no
// cusp, and is less than three times as long as its chord.

// The first of a few splines near the paper's starting point, at which both speeds equal the chord.
// It takes microseconds.
std::optional<Spline> GuessSpline(const Configuration& from, const Configuration& to,
                                  const SplineLimits& limits);

// The best spline of `degree` that sequential quadratic programming finds from the best points of
// a grid: the paper's problem (9) or (10). It takes about a millisecond.
std::optional<Spline> OptimalSpline(const Configuration& from, const Configuration& to, int degree,
                                    SplineObjective objective, const SplineLimits& limits);

}  // namespace fairway
