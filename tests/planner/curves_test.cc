#include <gtest/gtest.h>

#include "fairway/planner/curves/curvature.h"
#include "fairway/planner/curves/measured_path.h"
#include "scenes.h"

namespace fairway::test {
namespace {

// y = x^2 from 0 to 1.
Bezier Parabola() { return {{0, 0}, {0.5, 0}, {1, 1}}; }

Bezier RandomCurve(Random& random, int degree) {
  Bezier::Points points;
  for (int i = 0; i <= degree; ++i) points.push_back(Vec2{1.0 * i, 0} + random.Point(1.5));
  return Bezier(points);
}

TEST(Bezier, MatchesAParabolasClosedForms) {
  const Bezier curve = Parabola();
  EXPECT_NEAR(Distance(curve.At(0.3), {0.3, 0.09}), 0, 1e-15);
  EXPECT_NEAR(Distance(curve.Derivative().At(0.3), {1, 0.6}), 0, 1e-15);
  EXPECT_NEAR(curve.CurvatureAt(0.5), 2 / std::pow(2, 1.5), 1e-14);
  EXPECT_NEAR(curve.CurvatureRateAt(0.5), -1.5, 1e-13);
  EXPECT_NEAR(curve.Length(), std::sqrt(5.0) / 2 + std::asinh(2.0) / 4, 1e-9);
  EXPECT_NEAR(curve.Project({0, 1}), std::sqrt(0.5), 1e-7);
}

TEST(Bezier, KeepsItsShapeFarFromTheOrigin) {
  const Bezier far = Parabola().Translated({4e5, 6e6});
  EXPECT_NEAR(far.CurvatureAt(0.5), Parabola().CurvatureAt(0.5), 1e-9);
  EXPECT_NEAR(far.Length(), Parabola().Length(), 1e-9);
}

TEST(Bezier, PartsOfAnyDegreeLieOnTheWhole) {
  Random random(1);
  for (int degree = 1; degree <= 20; ++degree) {
    const Bezier curve = RandomCurve(random, degree);
    const auto [left, right] = curve.Split(0.3);
    EXPECT_LT(Distance(left.At(0.5), curve.At(0.15)), 1e-12);
    EXPECT_LT(Distance(right.At(0.5), curve.At(0.65)), 1e-12);
    EXPECT_LT(Distance(curve.Part(0.2, 0.6).At(0.25), curve.At(0.3)), 1e-12);
    EXPECT_NEAR(left.Length() + right.Length(), curve.Length(), 1e-6);
  }
}

TEST(Bezier, ProjectsOntoTheNearestPointOfAll) {
  Random random(2);
  for (int i = 0; i < 100; ++i) {
    const Bezier curve = RandomCurve(random, 2 + i % 6);
    const Vec2 point = random.Point(5);
    const double found = Distance(curve.At(curve.Project(point)), point);
    for (int k = 0; k <= 200; ++k) ASSERT_LE(found, Distance(curve.At(k / 200.0), point) + 1e-7);
  }
}

TEST(MaxCurvature, PeaksInsideARightAngle) {
  EXPECT_NEAR(MaxCurvature(Bezier({{0, 0}, {1, 0}, {1, 1}}), 1e-9), std::sqrt(2.0), 1e-8);
}

TEST(MaxCurvature, IsInfiniteAtACuspAndZeroOnALine) {
  EXPECT_EQ(MaxCurvature(Bezier({{0, 0}, {1, 1}, {0, 1}, {1, 0}})), kInfinity);
  EXPECT_EQ(MaxCurvature(Bezier({{0, 0}, {2, 0}, {1, 0}})), kInfinity);  // it turns back
  EXPECT_EQ(MaxCurvature(Bezier({{0, 0}, {1, 0}, {3, 0}})), 0);
}

TEST(MaxCurvature, BoundsEverySampleTightly) {
  Random random(3);
  for (int i = 0; i < 60; ++i) {
    const Bezier curve = RandomCurve(random, 2 + i % 6);
    double curvature = 0;
    double rate = 0;
    for (int k = 0; k <= 2000; ++k) {
      curvature = std::max(curvature, std::abs(curve.CurvatureAt(k / 2000.0)));
      rate = std::max(rate, std::abs(curve.CurvatureRateAt(k / 2000.0)));
    }
    EXPECT_GE(MaxCurvature(curve), curvature * (1 - 1e-12));
    EXPECT_GE(MaxCurvatureRate(curve), rate * (1 - 1e-12));
    if (curvature > 20) continue;  // samples miss so sharp a peak
    EXPECT_LE(MaxCurvature(curve), curvature * 1.002);
    EXPECT_LE(MaxCurvatureRate(curve), rate * 1.01);
  }
}

TEST(MeasuredPath, GivesTheBodysPoseInBothGears) {
  const Path path = {{Bezier({{0, 0}, {0.5, 0}, {3, 0}})}, {Bezier({{3, 0}, {1, 0}}), true}};
  const MeasuredPath measured(path);
  EXPECT_NEAR(measured.length(), 5, 1e-9);
  EXPECT_NEAR(measured.PoseAt(1.2).position.x, 1.2, 1e-5);
  EXPECT_NEAR(measured.PoseAt(4.5).position.x, 1.5, 1e-5);
  EXPECT_NEAR(measured.PoseAt(4.5).heading, 0, 1e-12);
  EXPECT_NEAR(measured.DistanceAt(measured.PlaceAt(2.2)), 2.2, 1e-5);
}

TEST(MeasuredPath, ProjectsOntoItsOwnBranchAtACrossing) {
  const Path path = {{Bezier({{-2, -1}, {6, 4}, {-6, 4}, {2, -1}})}};
  const MeasuredPath measured(path);
  const Vec2 crossing = measured.PoseAt(2.5).position;
  const double other = measured.length() - 2.5;
  EXPECT_NEAR(measured.Project(crossing, 2.3, 0, measured.length()), 2.5, 1e-3);
  EXPECT_NEAR(measured.Project(crossing, other + 0.1, 0, measured.length()), other, 0.3);
}

}  // namespace
}  // namespace fairway::test
