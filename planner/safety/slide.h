// The straight motions that proofs replace pieces of curves with.
#pragma once

#include "fairway/planner/curves/bezier.h"
#include "fairway/planner/world/body.h"

namespace fairway {

// A straight slide that the true motion of the body stays within `error` of.
struct Slide {
  Segment track;
  Vec2 facing;
  double error;
};

// `sign` is 1 forwards and -1 in reverse.
inline Slide SlideOf(const Bezier& piece, double sign, const Body& body) {
  Slide slide{{piece.front(), piece.back()}, {1, 0}, piece.Deviation()};
  if (body.is_disc()) return slide;
  const Vec2 along = Normalized(piece.back() - piece.front());
  double widest = 0;  // the tangent of the largest angle to the chord
  const auto points = piece.points();
  for (size_t i = 1; i < points.size(); ++i) {
    const Vec2 step = Unrotated(points[i] - points[i - 1], along);
    if (step != Vec2{})
      widest = std::max(widest, step.x > 0 ? std::abs(step.y) / step.x : kInfinity);
  }
  slide.facing = sign * along;
  slide.error += body.lever() * std::min(widest, 2.0);
  return slide;
}

}  // namespace fairway
