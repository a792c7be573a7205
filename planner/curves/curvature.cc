#include "fairway/planner/curves/curvature.h"

#include "fairway/planner/curves/curvature_ratio.h"

namespace fairway {

double MaxCurvature(const Bezier& curve, double tolerance) {
  return Maximum(CurvatureRatio::OfCurvature(curve), tolerance);
}

double MaxCurvatureRate(const Bezier& curve, double tolerance) {
  return Maximum(CurvatureRatio::OfCurvatureRate(curve), tolerance);
}

}  // namespace fairway
