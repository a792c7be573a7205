#include "fairway/planner/smoothing/spline.h"

namespace fairway {

Spline::Weights Spline::BezierWeights(int span) const {
  const double from = Break(span);
  const double to = Break(span + 1);
  const auto share = [&](double at, int first, int last) {
    return (at - Break(span + first)) / (Break(span + last) - Break(span + first));
  };
  const double before = share(from, -2, 1);
  const double second = share(from, -1, 2);
  const double third = share(to, -1, 2);
  const double after = share(to, 0, 3);
  const double head = share(from, -1, 1);
  const double tail = share(to, 0, 2);
  return {{{(1 - head) * (1 - before), (1 - head) * before + head * (1 - second), head * second, 0},
           {0, 1 - second, second, 0},
           {0, 1 - third, third, 0},
           {0, (1 - tail) * (1 - third), (1 - tail) * third + tail * (1 - after), tail * after}}};
}

Bezier Spline::SpanCurve(int span) const {
  const Weights weights = BezierWeights(span);
  const Vec2 base = points[span + 1];
  Bezier::Points curve(4);
  for (int k = 0; k < 4; ++k) {
    for (int j = 0; j < 4; ++j) curve[k] += weights[k][j] * (points[span + j] - base);
    curve[k] += base;
  }
  return Bezier(std::move(curve));
}

// Boehm's knot insertion: three new points take the place of two.
void Spline::Halve(int span) {
  const double middle = (breaks[span] + breaks[span + 1]) / 2;
  std::array<Vec2, 3> added;
  for (int i = 0; i < 3; ++i) {
    const double first = Break(span + i - 2);
    added[i] = Lerp(points[span + i], points[span + i + 1],
                    (middle - first) / (Break(span + i + 1) - first));
  }
  points[span + 1] = added[0];
  points[span + 2] = added[2];
  points.insert(points.begin() + span + 2, added[1]);
  breaks.insert(breaks.begin() + span + 1, middle);
}

Path Spline::ToPath(Vec2 origin, Vec2 end, bool reverse) const {
  Path path;
  path.reserve(span_count());
  Vec2 joint = origin + points.front();
  for (int span = 0; span < span_count(); ++span) {
    const Bezier curve = SpanCurve(span).Translated(origin);
    const Vec2 next = span + 1 == span_count() ? end : curve.back();
    path.push_back({Bezier({joint, curve.points()[1], curve.points()[2], next}), reverse});
    joint = next;
  }
  return path;
}

}  // namespace fairway
