#include "fairway/planner/curves/curvature_ratio.h"

#include <array>

namespace fairway {
namespace {

// Halvings after which a velocity that cannot be told from zero is taken to be a cusp.
constexpr int kMaxDepth = 24;
// Halvings in all, which bounds the time spent on a curve whose curvature is rounding noise.
constexpr int kMaxSplits = 1 << 16;
// Covers the rounding of the coefficients.
constexpr double kRoundUp = 1 + 1e-12;
// In 1/m: smaller curvatures are not worth telling apart.
constexpr double kNegligible = 1e-12;

// S is lowered by this share of its largest coefficient, which covers the rounding of all halvings.
// Otherwise a straight curve that stops and doubles back could seem to keep a trace of speed.
constexpr double kSpeedRounding = 1e-13;

Bernstein RoundedDown(Bernstein squared_speed) {
  const double error = kSpeedRounding * squared_speed.Range().second;
  squared_speed.Add(-1, Bernstein(Bernstein::Coefficients(squared_speed.degree() + 1, error)));
  return squared_speed;
}

// N and S of the header.
std::pair<Bernstein, Bernstein> CrossAndSquaredSpeed(const Bezier& curve) {
  const auto p = curve.points();
  if (curve.degree() == 3) {  // the default planner's curves, written out
    const std::array<Vec2, 3> d = {3 * (p[1] - p[0]), 3 * (p[2] - p[1]), 3 * (p[3] - p[2])};
    const double c01 = Cross(d[0], d[1]);
    const double c02 = Cross(d[0], d[2]);
    const double c12 = Cross(d[1], d[2]);
    return {
        Bernstein({2 * c01, 2 * (c01 + c02) / 3, 2 * (c02 + c12) / 3, 2 * c12}),
        Bernstein({Dot(d[0], d[0]), Dot(d[0], d[1]), (Dot(d[0], d[2]) + 2 * Dot(d[1], d[1])) / 3,
                   Dot(d[1], d[2]), Dot(d[2], d[2])})};
  }
  const Bezier velocity = curve.Derivative();
  Bernstein::Coefficients xs;
  Bernstein::Coefficients ys;
  for (const Vec2 v : velocity.points()) {
    xs.push_back(v.x);
    ys.push_back(v.y);
  }
  const Bernstein x(std::move(xs));
  const Bernstein y(std::move(ys));
  return {(x * y.Derivative()).Add(-1, y * x.Derivative()), (x * x).Add(1, y * y)};
}

struct MaximumSearch {
  double tolerance;
  double enough;
  int splits_left = kMaxSplits;

  double Bound(const CurvatureRatio& ratio, int depth) {
    const double seen = ratio.AtEnds().second;
    if (std::isinf(seen)) return kInfinity;
    enough = std::max(enough, seen * (1 + tolerance));
    const double bound = ratio.UpperBound();
    if (bound <= enough || depth == kMaxDepth || --splits_left < 0) return bound;
    const auto [left, right] = ratio.Halves();
    const double first = Bound(left, depth + 1);
    return std::isinf(first) ? first : std::max(first, Bound(right, depth + 1));
  }
};

}  // namespace

CurvatureRatio CurvatureRatio::OfCurvature(const Bezier& curve) {
  auto [cross, squared_speed] = CrossAndSquaredSpeed(curve);
  return {std::move(cross), RoundedDown(std::move(squared_speed)), false};
}

CurvatureRatio CurvatureRatio::OfCurvatureRate(const Bezier& curve) {
  auto [cross, squared_speed] = CrossAndSquaredSpeed(curve);
  if (curve.degree() < 2) return {Bernstein({0.0}), std::move(squared_speed), true};
  Bernstein numerator = cross.Derivative() * squared_speed;
  numerator.Add(-1.5, cross * squared_speed.Derivative());
  return {std::move(numerator), std::move(squared_speed), true};
}

double CurvatureRatio::Ratio(double numerator, double squared_speed) const {
  const double denominator =
      squared_speed * (is_rate_ ? Square(squared_speed) : std::sqrt(squared_speed));
  return denominator > 0 ? std::abs(numerator) / denominator : kInfinity;
}

double CurvatureRatio::UpperBound() const {
  const auto [least, most] = numerator_.Range();
  return Ratio(std::max(-least, most), squared_speed_.Range().first) * kRoundUp;
}

std::pair<double, double> CurvatureRatio::AtEnds() const {
  const double first = Ratio(numerator_.front(), squared_speed_.front());
  const double last = Ratio(numerator_.back(), squared_speed_.back());
  return {std::min(first, last), std::max(first, last)};
}

std::pair<CurvatureRatio, CurvatureRatio> CurvatureRatio::Halves() const {
  auto numerators = numerator_.Halves();
  auto speeds = squared_speed_.Halves();
  return {{std::move(numerators.first), std::move(speeds.first), is_rate_},
          {std::move(numerators.second), std::move(speeds.second), is_rate_}};
}

double Maximum(const CurvatureRatio& ratio, double tolerance, double enough) {
  return MaximumSearch{tolerance, std::max(enough, kNegligible)}.Bound(ratio, 0);
}

}  // namespace fairway
