// Paths of Bezier curves.
#pragma once

#include <compare>
#include <optional>
#include <vector>

#include "fairway/planner/curves/bezier.h"

namespace fairway {

// Control points run in the order of travel. In reverse the body points against the tangent.
struct PathSegment {
  Bezier curve;
  bool reverse = false;

  // 1 forwards and -1 in reverse: turns the curve's tangent and curvature into the body's.
  double sign() const { return reverse ? -1 : 1; }
  double HeadingAt(double t) const { return AngleOf(sign() * curve.JetAt(t).velocity); }
  double SteeredCurvatureAt(double t) const { return sign() * curve.CurvatureAt(t); }
};

using Path = std::vector<PathSegment>;

// The smoothness of a path's joints, changes of direction apart.
enum class Continuity {
  kG1 = 1,  // heading
  kG2 = 2,  // and curvature
  kG3 = 3,  // and curvature rate
};

// A place on a path.
struct PathPlace {
  int segment = 0;
  double t = 0;

  friend auto operator<=>(const PathPlace&, const PathPlace&) = default;
};

double Length(const Path& path);

// The turn on the spot, the shorter way, that leads from one segment to the next. Zero if they
// differ by less than kLeastTurn radians.
inline constexpr double kLeastTurn = 2e-3;
double TurnBetween(const PathSegment& before, const PathSegment& after);

// The part of `path` between two places, without slivers of segments.
Path Part(const Path& path, PathPlace from, PathPlace to);

// The first place from `from` on at which `path` passes within `tolerance` of `point`.
std::optional<PathPlace> FirstPass(const Path& path, Vec2 point, double tolerance,
                                   PathPlace from = {});

}  // namespace fairway
