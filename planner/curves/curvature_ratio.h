// A Bezier curve's curvature, or its rate, as a ratio of polynomials that can be bounded.
//
// With N = x'y'' - y'x'' and S = x'^2 + y'^2, curvature is N / S^(3/2), and its rate by arc length
// is (N'S - 3NS'/2) / S^3. Both are bounded by the Bernstein coefficients of numerator and
// denominator, and halving the interval tightens the bounds.
#pragma once

#include <utility>

#include "fairway/planner/curves/bernstein.h"
#include "fairway/planner/curves/bezier.h"

namespace fairway {

// |numerator| / S^power over some interval of a curve.
class CurvatureRatio {
 public:
  static CurvatureRatio OfCurvature(const Bezier& curve);
  static CurvatureRatio OfCurvatureRate(const Bezier& curve);

  // At least every value; infinite if the velocity may vanish.
  double UpperBound() const;
  // The smaller and the larger of the values at the two ends.
  std::pair<double, double> AtEnds() const;
  std::pair<CurvatureRatio, CurvatureRatio> Halves() const;

 private:
  CurvatureRatio(Bernstein numerator, Bernstein squared_speed, bool is_rate)
      : numerator_(std::move(numerator)),
        squared_speed_(std::move(squared_speed)),
        is_rate_(is_rate) {}

  double Ratio(double numerator, double squared_speed) const;

  Bernstein numerator_;
  Bernstein squared_speed_;
  bool is_rate_;
};

// An upper bound on `ratio`, tightened until it is at most `enough` or within the fraction
// `tolerance` of a value that the curve takes. Infinite at a cusp.
double Maximum(const CurvatureRatio& ratio, double tolerance, double enough = 0);

}  // namespace fairway
