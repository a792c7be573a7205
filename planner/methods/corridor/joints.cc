#include "fairway/planner/methods/corridor/joints.h"

namespace fairway {
namespace {

// Derivatives are in lengths of the shorter leg, and no useful one is near this many.
constexpr double kMostDerivative = 50;
constexpr double kLeastSpeed = 1e-3;
// A quadratic crosses the bisector at least this far from its ends, by its parameter.
constexpr double kLeastPart = 0.01;
// Where the variants begin with that crossing.
constexpr double kCrossings[] = {0.5, 0.25, 0.75};
// The cosine of the widest angle to its leg at which a given heading counts as along it.
constexpr double kAlong = 0.3;

SqpVariable Free(double value) { return {value, -kMostDerivative, kMostDerivative}; }
SqpVariable Speed(double value) { return {value, kLeastSpeed, kMostDerivative}; }

// The first five unknowns of either kind of corner: where the bisector is crossed, and the velocity
// and the acceleration there. The path starts out on the inside, where most optima lie.
std::vector<SqpVariable> GuessCrossing(const Corner& corner, double speed, double acceleration) {
  const double inside = acceleration * corner.shorter_leg / (8 * corner.half_width);
  return {{-std::min(inside, 0.9), -1, 1}, Speed(speed), Free(0), Free(0), Free(-acceleration)};
}

Derivatives CrossingOf(const Corner& corner, std::span<const double> x) {
  const auto vector = [&](double along, double outward) {
    return corner.shorter_leg * (along * corner.through + outward * corner.outward);
  };
  return {corner.waypoint + x[0] * corner.half_width * corner.outward, vector(x[1], x[2]),
          vector(x[3], x[4])};
}

}  // namespace

Joint CrossingJoint(const Corner& corner) {
  return {.order = 2,
          .guess =
              [corner](double size, int /*variant*/) {
                const double half_turn = corner.turn / 2;
                return GuessCrossing(corner, size * std::cos(half_turn),
                                     4 * size * std::sin(half_turn));
              },
          .shape =
              [corner](std::span<const double> x) {
                const Derivatives crossing = CrossingOf(corner, x);
                return JointShape{crossing, crossing};
              }};
}

// The paper derives the middle control point from the other two, which divides by zero on a
// straight. Here the quadratic is X + (t - tau) V + (t - tau)^2 A / 2 about its crossing X, with as
// many unknowns and no division.
Joint QuadraticJoint(const Corner& corner) {
  const auto guess = [corner](double size, int variant) {
    const double half_turn = corner.turn / 2;
    const double speed = 0.6 * size;
    auto unknowns =
        GuessCrossing(corner, speed * std::cos(half_turn), 2 * speed * std::sin(half_turn));
    unknowns.push_back({kCrossings[variant % std::size(kCrossings)], kLeastPart, 1 - kLeastPart});
    return unknowns;
  };
  const auto shape = [corner](std::span<const double> x) {
    const Derivatives crossing = CrossingOf(corner, x);
    const Vec2 position = crossing[0];
    const Vec2 velocity = crossing[1];
    const Vec2 acceleration = crossing[2];
    const auto after = [&](double t) {
      return Derivatives{position + t * (velocity + t / 2 * acceleration),
                         velocity + t * acceleration, acceleration};
    };
    const double tau = x[5];
    const Derivatives first = after(-tau);
    const Derivatives last = after(1 - tau);
    return JointShape{first, last,
                      CornerCurve{{first[0], first[0] + first[1] / 2, last[0]},
                                  position - tau / 2 * velocity,
                                  position + (1 - tau) / 2 * velocity}};
  };
  return {.order = 2, .guess = guess, .shape = shape};
}

Joint EndJoint(const Endpoint& end, const Cell& cell, double max_curvature) {
  const int order = end.curvature_rate ? 3 : end.heading || end.curvature ? 2 : 0;
  const double length = cell.length;
  const double along = AngleOf(cell.along);
  // The speed and its change, and then the heading and the curvature if they are free.
  const auto guess = [=](double size, int /*variant*/) {
    std::vector<SqpVariable> unknowns;
    if (order == 0) return unknowns;
    unknowns = {Speed(size), Free(0)};
    if (!end.heading) unknowns.push_back({0, -kPi / 2, kPi / 2});
    if (!end.curvature) unknowns.push_back({0, -max_curvature * length, max_curvature * length});
    return unknowns;
  };
  const auto shape = [=](std::span<const double> x) {
    Derivatives at = {end.position};
    if (order == 0) return JointShape{at, at};
    const double speed = x[0] * length;
    const double push = x[1] * length;
    const Vec2 tangent = Direction(end.heading ? *end.heading : along + x[2]);
    const double curvature = end.curvature ? *end.curvature : x.back() / length;
    at[1] = speed * tangent;
    at[2] = Rotated({push, curvature * Square(speed)}, tangent);
    at[3] = speed * (end.curvature_rate.value_or(0) * Square(speed) + 3 * curvature * push) *
            LeftOf(tangent);
    return JointShape{at, at};
  };
  return {order, !end.heading || Dot(Direction(*end.heading), cell.along) > kAlong, guess, shape};
}

}  // namespace fairway
