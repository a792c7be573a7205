// The first curve of Choi, Curry and Elkaim's method, which leaves in the vehicle's direction.
#pragma once

#include <optional>

#include "fairway/planner/methods/polyline/smoothing_job.h"

namespace fairway {

// How the heading lies to the polyline p0, p1, p2: the paper's cases I to IV.
enum class FirstCase {
  kAligned,       // along p0 p1
  kOppositeSide,  // to the other side of p0 p1 from p2
  kSameSide,      // to the same side, but blocked before it meets p1 p2
  kMeetsLeg,      // it meets p1 p2
};

struct FirstCurve {
  FirstCase first_case;
  // The hull is free. The last point is p1 when aligned, and otherwise lies on p1 p2 with the one
  // before it on that line too.
  ControlPoints points;
};

struct RatedCurve {
  ControlPoints points;
  double peak = kInfinity;  // of |curvature|; infinite if there is no curve
};

// The gentlest cubic with a free hull that has q0 and q1 on `handle` and q2 and q3 on `line`, with
// q3 beyond the share `leg_from` of it. The paper ranks cubics by two quadratics that approximate
// each; a cubic's own bound is as cheap, and right.
RatedCurve GentlestCubic(const Segment& handle, const Segment& line, double leg_from, int samples,
                         const HullTest& test);

// The second leg that gives a quadratic the least peak curvature, after a first leg of
// `first_length` and a change of heading of `turn`: the paper's equation (38).
double OptimalControlLength(double first_length, double turn);

// The job needs a direction to leave in and three points. A cubic's free control points are tried
// at `samples` places each. None if the way ahead is shut, or every curve would have a cusp.
std::optional<FirstCurve> FindFirstCurve(const SmoothingJob& job, int samples);

}  // namespace fairway
