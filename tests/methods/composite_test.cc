#include <gtest/gtest.h>

#include "fairway/planner/methods/composite/composite_bezier.h"
#include "trials.h"

namespace fairway::test {
namespace {

using Runs = std::vector<ControlPoints>;

double LengthOf(const Runs& runs) { return Length(ToPath(runs)); }

double ChordsOf(const Runs& runs) {
  double sum = 0;
  for (const ControlPoints& run : runs) sum += Distance(run.front(), run.back());
  return sum;
}

// The paper's table over all (i, j), filled in cubic time.
double LeastChordsAsPrinted(const ControlPoints& points, const HullTest& test) {
  const size_t n = points.size();
  std::vector least(n, std::vector(n, kInfinity));
  for (size_t span = 1; span < n; ++span) {
    for (size_t i = 0, j = span; j < n; ++i, ++j) {
      if (test.IsFree(std::span(points).subspan(i, span + 1)))
        least[i][j] = Distance(points[i], points[j]);
      for (size_t k = i + 1; k < j; ++k)
        least[i][j] = std::min(least[i][j], least[i][k] + least[k][j]);
    }
  }
  return least[0][n - 1];
}

Query Between(Vec2 start, Vec2 goal, double radius) {
  return {{{radius}}, {start}, 0, {.goal = {goal}, .method = Method::kCompositeBezier}};
}

TEST(HullTest, SeesAnObstacleThatNoChordTouches) {
  const World world = World::Of({Block({4.5, 4.5}, {5.5, 5.5})});
  const HullTest test(world, 0.01);
  const ControlPoints points = {{0, 0}, {5, 10}, {10, 0}};
  for (int i = 0; i < 3; ++i) EXPECT_TRUE(test.IsFree({points[i], points[(i + 1) % 3]}));
  EXPECT_FALSE(test.IsFree(points));
  EXPECT_EQ(DivideIntoRuns(points, test, false).size(), 2);
}

TEST(DivideIntoRuns, CostsWhatThePapersCubicProgramDoes) {
  Random random(2);
  for (int trial = 0; trial < 40; ++trial) {
    std::vector<Obstacle> discs(25);
    for (Obstacle& disc : discs) disc = Disc(random.Point(10), 0.3);
    const World world = World::Of(discs);
    const HullTest test(world, 0.01);
    ControlPoints points = {{-12, 0}};
    while (points.size() < 14) {
      const Vec2 next = points.back() + Vec2{1.5, 0} + random.Point(2.5);
      if (test.IsFree({points.back(), next})) points.push_back(next);
    }
    const Runs runs = DivideIntoRuns(points, test, false);
    EXPECT_NEAR(ChordsOf(runs), LeastChordsAsPrinted(points, test), 1e-9);
    EXPECT_LE(LengthOf(DivideIntoRuns(points, test, true)), LengthOf(runs) + 1e-9);
  }
}

TEST(DivideIntoRuns, TheShortestChordsAreNotTheShortestCurves) {
  const World world = World::Of({Disc({2.3, 0.6}, 0.1)});
  const ControlPoints points = {{0, 0}, {-1, -1}, {6, -1}, {6, 2}};
  const Runs by_chords = DivideIntoRuns(points, {world, 1e-6}, false);
  EXPECT_NEAR(ChordsOf(by_chords), 9.030, 1e-3);
  EXPECT_NEAR(LengthOf(by_chords), 9.790, 1e-3);
  const Runs by_length = DivideIntoRuns(points, {world, 1e-6}, true);
  EXPECT_NEAR(ChordsOf(by_length), 9.083, 1e-3);
  EXPECT_NEAR(LengthOf(by_length), 9.586, 1e-3);
}

TEST(WithoutCrowdedPoints, MeasuresFromTheLastPointKeptAndMayLengthenACurve) {
  EXPECT_EQ(WithoutCrowdedPoints({{0, 0}, {1, 0}, {2, 0}, {3, 0}, {3.1, 0}}, 1.5),
            (ControlPoints{{0, 0}, {2, 0}, {3.1, 0}}));
  const ControlPoints run = {{10, 0}, {3, 8}, {4, 7}, {4, 7}};
  EXPECT_NEAR(LengthOf({run}), 9.348, 1e-3);
  EXPECT_NEAR(LengthOf({WithoutCrowdedPoints(run, 2)}), 9.555, 1e-3);
}

TEST(WithExtraPoint, IsC1ForUnequalDegrees) {
  const World empty = World::Of({});
  const ControlPoints run = Present(WithExtraPoint({{10, 0}, {10, 10}}, {10, 0}, {empty, 0.01}));
  EXPECT_EQ(run[1], (Vec2{15, 0}));
  EXPECT_EQ(Bezier(std::span(run)).JetAt(0).velocity, (Vec2{10, 0}));
  // The paper's point is twice as far out, and makes the path longer than the polyline.
  EXPECT_NEAR(LengthOf({{{0, 0}, {10, 0}}, {{10, 0}, {20, 0}, {10, 10}}}), 25.403, 1e-3);
}

TEST(WithExtraPoint, DrawsThePointInUntilTheHullIsFree) {
  const World world = World::Of({Disc({13, 2.5}, 1)});
  const HullTest test(world, 0.01);
  const ControlPoints run = Present(WithExtraPoint({{10, 0}, {10, 10}}, {20, 0}, test));
  EXPECT_EQ(run[1], (Vec2{12.5, 0}));
  const World wall = World::Of({Wall({{10.010001, -5}, {10.010001, 15}})});
  EXPECT_FALSE(WithExtraPoint({{10, 0}, {10, 10}}, {20, 0}, {wall, 0.01}));
}

TEST(CompositeBezier, RemovingCrowdedPointsShortensThePathAmongPolygons) {
  const Map map{
      .boundary = Rectangle({0, 0}, {100, 80}),
      .obstacles = {Block({20, 0}, {35, 50}), {{}, Polygon{{{55, 80}, {60, 25}, {80, 80}}}}}};
  Query query = Between({8, 8}, {92, 70}, 1);
  CompositeBezierOptions& options = query.mission.method_options.composite_bezier;
  options.crowding_threshold = 0;
  const double with_all = TrajectoryIn(map, query).length;
  options.crowding_threshold = 6;
  EXPECT_EQ(FaultIn(map, query), "");
  EXPECT_LT(TrajectoryIn(map, query).length, with_all - 1);
}

TEST(CompositeBezier, BendsGentlyThroughDoorsThatAreBarelyWideEnough) {
  std::vector<std::string> rows(12, std::string(60, '.'));
  for (int wall = 0; wall < 5; ++wall) {
    for (int row = 0; row < 12; ++row)
      rows[row][10 + 10 * wall] = row == (wall % 2 == 0 ? 1 : 10) ? '.' : '#';
  }
  const Map map{.grid = GridOf(rows)};
  Query query = Between({2, 2}, {57, 6}, 0.4);
  query.mission.method_options.composite_bezier.crowding_threshold = 8;
  const Trajectory trajectory = TrajectoryIn(map, query);
  EXPECT_GT(SampledClearance(map, query.profile.footprint, trajectory.segments, 0.1), 0);
  EXPECT_LT(trajectory.certificate.max_curvature, 1.03 * query.profile.CurvatureLimit());
}

TEST(CompositeBezier, LooksFurtherAfieldForTheWayRoundALongWall) {
  const Map map{.obstacles = {Wall({{-60, 0}, {60, 0}})}};
  EXPECT_EQ(FaultIn(map, Between({0, -1}, {0, 1}, 0.3)), "");
}

}  // namespace
}  // namespace fairway::test
