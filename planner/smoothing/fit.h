// The spline that a smoothing starts from.
#pragma once

#include "fairway/planner/smoothing/smoother.h"
#include "fairway/planner/smoothing/spline.h"

namespace fairway {

// A spline close to the route, relative to the start. Spans are short in bends and grow quickly
// along straights, so their number follows the turning and hardly the length.
Spline FitSpline(const SmoothingProblem& problem, const World& world, const Body& body);

// How many control points an end fixes: one, and one more for each derivative that is given.
int FixedPointCount(const Endpoint& end);

// Places the fixed control points so that the spline has the ends that are asked for, exactly.
void FixEnds(const SmoothingProblem& problem, Spline& spline);

}  // namespace fairway
