#include "fairway/planner/methods/roadmap/eta_spline.h"

namespace fairway {
namespace {

// A determinant, or a right-hand side as a share of the chord, that is only rounding.
constexpr double kNothing = 1e-12;

}  // namespace

std::optional<Bezier> QuinticSpline(const Configuration& from, const Configuration& to, Eta eta) {
  const Vec2 chord = to.position - from.position;
  const Vec2 leaving = Direction(from.heading);
  const Vec2 arriving = Direction(to.heading);
  const double sine = Cross(leaving, arriving);
  const double cosine = Dot(leaving, arriving);
  const double turn_a = from.curvature * eta.start;
  const double turn_b = to.curvature * eta.end;
  const double bend_a = turn_a * eta.start;
  const double bend_b = turn_b * eta.end;
  // turn_a a - sine b = right_a, and turn_b b - sine a = right_b.
  const double right_a = 20 * Cross(leaving, chord) - 8 * eta.end * sine - 3 * bend_a +
                         bend_b * cosine - from.curvature_rate * Square(eta.start) * eta.start / 3;
  const double right_b = 20 * Cross(arriving, chord) + 8 * eta.start * sine - bend_a * cosine +
                         3 * bend_b - to.curvature_rate * Square(eta.end) * eta.end / 3;
  const double determinant = turn_a * turn_b - Square(sine);
  double a = 0;
  double b = 0;
  if (std::abs(determinant) > kNothing) {
    a = (turn_b * right_a + sine * right_b) / determinant;
    b = (sine * right_a + turn_a * right_b) / determinant;
  } else if (std::abs(right_a) + std::abs(right_b) > kNothing * Norm(chord)) {
    return std::nullopt;
  }
  const Vec2 first = eta.start / 5 * leaving;
  const Vec2 last = eta.end / 5 * arriving;
  return Bezier({from.position, from.position + first,
                 from.position + (2 * first + Rotated({a, bend_a}, leaving) / 20),
                 to.position + (Rotated({b, bend_b}, arriving) / 20 - 2 * last), to.position - last,
                 to.position});
}

Bezier SepticSpline(const Configuration& from, const Configuration& to, Eta eta) {
  Bezier::Points points(8);
  // Seen from the far end, the curve has the opposite speed.
  const auto fill = [](const Configuration& end, double speed, auto point) {
    const Vec2 tangent = Direction(end.heading);
    const double along = speed / 7;
    const double bend = end.curvature * Square(speed) / 42;
    const double twist = end.curvature_rate * Square(speed) * speed / 210;
    for (const Vec2 offset :
         {Vec2{}, Vec2{along, 0}, Vec2{2 * along, bend}, Vec2{3 * along, 3 * bend + twist}}) {
      *point++ = end.position + Rotated(offset, tangent);
    }
  };
  fill(from, eta.start, points.begin());
  fill(to, -eta.end, points.rbegin());
  return Bezier(std::move(points));
}

}  // namespace fairway
