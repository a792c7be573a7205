#include "fairway/planner/methods/polyline/smoothing_job.h"

#include "fairway/planner/curves/curvature_ratio.h"

namespace fairway {
namespace {

// Choi, Curry and Elkaim's equation (12). The peak is where the velocity, which runs along a line
// from one leg to the other, is smallest.
double PeakOfQuadratic(Vec2 first_leg, Vec2 second_leg) {
  const double least_speed = Distance(Segment{first_leg, second_leg}, Vec2{});
  if (least_speed <= 1e-12 * Norm(second_leg - first_leg)) return kInfinity;
  return std::abs(Cross(first_leg, second_leg)) / (2 * Square(least_speed) * least_speed);
}

}  // namespace

double PeakCurvature(std::span<const Vec2> points) {
  constexpr double kTolerance = 0.02;
  constexpr double kStraight = 1e-6;  // in 1/m
  if (points.size() == 3) return PeakOfQuadratic(points[1] - points[0], points[2] - points[1]);
  return Maximum(CurvatureRatio::OfCurvature(Bezier(points)), kTolerance, kStraight);
}

Path ToPath(std::span<const ControlPoints> curves) {
  Path path;
  for (const ControlPoints& points : curves) path.push_back({Bezier(std::span(points))});
  return path;
}

}  // namespace fairway
