#include "fairway/planner/methods/default/via_headings.h"

namespace fairway {
namespace {

constexpr int kSweeps = 12;
// The step by which a heading is moved shrinks to this share with each sweep.
constexpr double kShrinking = 0.7;

// The eighth power of the curvature that a leg needs, times `unit`. With no other angle, that end
// is free.
double Strain(double angle, std::optional<double> other_angle, double chord, double unit) {
  const double other = other_angle.value_or(-angle);
  const double squares = Square(angle) + Square(other);
  const double length = chord * (1 + (squares - angle * other / 2) / 15);
  return Square(Square(Square(unit * (std::abs(angle + other) + std::sqrt(2 * squares)) / length)));
}

}  // namespace

std::vector<double> GentlestHeadings(std::span<const ViaLeg> legs, std::optional<double> start,
                                     std::optional<double> goal) {
  struct Corner {
    double arriving, leaving;  // the directions of its two lines
    double before, after;      // and their lengths
  };
  std::vector<Corner> corners;
  std::vector<double> headings;
  for (size_t i = 1; i < legs.size(); ++i) {
    const Vec2 in = legs[i - 1].last;
    const Vec2 out = legs[i].first;
    const double turn = AngleBetween(in, out);
    const Corner& corner = corners.emplace_back(Corner{
        AngleOf(in), AngleOf(in) + turn, std::max(Norm(in), 1e-9), std::max(Norm(out), 1e-9)});
    // The tangent of the circle through the three points.
    headings.push_back(corner.arriving + turn * corner.before / (corner.before + corner.after));
  }
  const auto angle_to = [](const ViaLeg& leg, std::optional<double> heading, double line) {
    return !leg.is_straight ? 0
           : heading        ? std::optional(WrapAngle(*heading - line))
                            : std::nullopt;
  };
  double share = 0.5;
  for (int sweep = 0; sweep < kSweeps; ++sweep, share *= kShrinking) {
    for (size_t i = 0; i < corners.size(); ++i) {
      const Corner& corner = corners[i];
      const std::optional<double> before =
          angle_to(legs[i], i == 0 ? start : headings[i - 1], corner.arriving);
      const std::optional<double> after =
          angle_to(legs[i + 1], i + 1 == corners.size() ? goal : headings[i + 1], corner.leaving);
      const double unit = std::min(corner.before, corner.after);
      const auto strain = [&](double heading) {
        return Strain(heading - corner.arriving, before, corner.before, unit) +
               Strain(heading - corner.leaving, after, corner.after, unit);
      };
      const double step = share *
                          (std::abs(corner.leaving - corner.arriving) +
                           std::abs(before.value_or(0)) + std::abs(after.value_or(0))) /
                          2;
      headings[i] =
          std::ranges::min({headings[i], headings[i] - step, headings[i] + step}, {}, strain);
    }
  }
  return headings;
}

}  // namespace fairway
