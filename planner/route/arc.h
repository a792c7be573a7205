// Routes: lines, circular arcs and turns on the spot. They say which way round a path goes.
#pragma once

#include <span>
#include <vector>

#include "fairway/planner/geometry/pose.h"

namespace fairway {

struct Arc {
  Pose start;
  double curvature = 0;  // as steered
  double length = 0;     // negative in reverse
  double spin = 0;       // with no length: a turn on the spot, of at most half a circle

  // The pose after `travelled`, which has the sign of the length.
  Pose At(double travelled) const {
    const double half_turn = curvature * travelled / 2;
    const double chord =
        std::abs(half_turn) < 1e-6 ? travelled : travelled * std::sin(half_turn) / half_turn;
    return {start.position + chord * Direction(start.heading + half_turn),
            start.heading + 2 * half_turn};
  }
  Pose End() const { return spin != 0 ? Pose{start.position, start.heading + spin} : At(length); }
  // 1 forwards, -1 in reverse and 0 on the spot.
  int gear() const { return length < 0 ? -1 : spin != 0 ? 0 : 1; }
  double turn() const { return curvature * length + spin; }

  // Between two shares of the whole.
  Arc Part(double from, double to) const {
    const Pose first = from == 0 ? start : Arc{start, curvature, from * length, from * spin}.End();
    return {first, curvature, (to - from) * length, (to - from) * spin};
  }
  // The same motion backwards in time.
  Arc Undone() const { return {End(), curvature, -length, -spin}; }
};

using Route = std::vector<Arc>;

inline double Length(std::span<const Arc> route) {
  double length = 0;
  for (const Arc& arc : route) length += std::abs(arc.length);
  return length;
}

// The tangent that leaves one circle and meets another. A radius is positive for a circle on the
// left and negative for one on the right.
struct Tangent {
  Vec2 direction;
  double length = 0;
};

// `offset` goes from the first centre to the second. With `gear` -1 the tangent is driven in
// reverse and its length is negative. There is none if the circles overlap too far.
inline std::optional<Tangent> TangentBetween(Vec2 offset, double from_radius, double to_radius,
                                             int gear = 1) {
  const double shift = to_radius - from_radius;
  const double squared = SquaredNorm(offset);
  if (squared == 0 || squared < Square(shift) * (1 - 1e-12)) return std::nullopt;
  const double length = gear * std::sqrt(std::max(squared - Square(shift), 0.0));
  return Tangent{(length * offset - shift * LeftOf(offset)) / squared, length};
}

}  // namespace fairway
