// Clamped cubic B-splines. Their joints have continuous curvature by construction, each control
// point moves only four spans, and every span is exactly a Bezier curve.
#pragma once

#include <array>
#include <vector>

#include "fairway/planner/curves/path.h"

namespace fairway {

// Span j runs from breaks[j] to breaks[j + 1] and depends on points j to j + 3.
struct Spline {
  std::vector<double> breaks;  // increasing, and about the arc length
  std::vector<Vec2> points;    // two more than the breaks

  int span_count() const { return static_cast<int>(breaks.size()) - 1; }
  // The ends are repeated beyond the range.
  double Break(int i) const { return breaks[std::clamp(i, 0, span_count())]; }

  // Row k weights the span's four points into its Bezier point k.
  using Weights = std::array<std::array<double, 4>, 4>;
  Weights BezierWeights(int span) const;
  Bezier SpanCurve(int span) const;

  // Adds a break in the middle of `span` without changing the curve.
  void Halve(int span);

  // The spans, moved by `origin`. The path ends on `end` exactly.
  Path ToPath(Vec2 origin, Vec2 end, bool reverse) const;
};

}  // namespace fairway
