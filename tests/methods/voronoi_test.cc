#include <gmock/gmock.h>

#include "fairway/planner/curves/curvature.h"
#include "fairway/planner/methods/polyline/voronoi_router.h"
#include "fairway/planner/methods/voronoi/first_curve.h"
#include "fairway/planner/methods/voronoi/voronoi_bezier.h"
#include "trials.h"

namespace fairway::test {
namespace {

using ::testing::HasSubstr;

double PeakOf(const ControlPoints& points) { return PeakCurvature(points); }
double TruePeak(const ControlPoints& points) {
  return MaxCurvature(Bezier(std::span(points)), 1e-5);
}

Query Between(Endpoint start, Vec2 goal, double speed = 0) {
  return {{}, start, speed, {.goal = {goal}, .method = Method::kVoronoiBezier}};
}

// For a start whose cell reaches 5 m in every direction.
std::optional<FirstCurve> FirstCurveOf(ControlPoints polyline, double heading, const World& world) {
  const HullTest test(world, 0.01);
  const auto reach = [](Vec2 point, Vec2) { return point == Vec2{} ? 5.0 : 0.0; };
  return FindFirstCurve({std::move(polyline), Direction(heading), false, test, test, reach}, 10);
}

TEST(QuadraticPeak, HasTheClosedFormInEachOfItsThreeCases) {
  EXPECT_NEAR(PeakOf({{0, 0}, {1, 0}, {1, 1}}), 1.414214, 1e-6);
  EXPECT_DOUBLE_EQ(PeakOf({{0, 0}, {1, 0}, {4, 1}}), 0.5);
  EXPECT_DOUBLE_EQ(PeakOf({{0, 0}, {3, 1}, {4, 1}}), 0.5);
  Random random(1);
  for (int i = 0; i < 100; ++i) {
    const ControlPoints points = {random.Point(5), random.Point(5), random.Point(5)};
    const Bezier curve{std::span(points)};
    EXPECT_NEAR(MaxCurvature(curve, 1e-3) / PeakOf(points), 1, 1.1e-3);
  }
}

TEST(QuadraticPeak, IsInfiniteWhereTheCurveStops) {
  EXPECT_EQ(PeakOf({{0, 0}, {0, 0}, {1, 0}}), kInfinity);
  EXPECT_EQ(PeakOf({{0, 0}, {2, 0}, {1, 0}}), kInfinity);
  EXPECT_EQ(PeakOf({{0, 0}, {1, 0}, {3, 0}}), 0);
}

TEST(OptimalControlLength, GivesTheLeastPeak) {
  const std::array<double, 3> cases[] = {
      {60, 1.186141, 0.639142}, {90, 1.414214, 1.299038}, {120, 1.686141, 3.048708}};
  for (const auto& [degrees, length, peak] : cases) {
    const double turn = degrees * kPi / 180;
    const auto peak_with = [&](double l) { return PeakOf({{-1, 0}, {}, l * Direction(turn)}); };
    EXPECT_NEAR(OptimalControlLength(1, turn), length, 1e-6);
    EXPECT_NEAR(peak_with(length), peak, 1e-6);
    EXPECT_GT(std::min(peak_with(0.99 * length), peak_with(1.01 * length)), peak);
  }
}

// The paper's estimate picks a cubic of 2.147 here as printed, and one of 0.815 once corrected.
TEST(GentlestCubic, RanksByTheCubicsOwnCurvature) {
  const World empty = World::Of({});
  const Segment line{{6, 0}, {12, -3}};
  const RatedCurve cubic = GentlestCubic({{0, 0}, {0, 5}}, line, 0, 10, {empty, 0.01});
  EXPECT_NEAR(TruePeak(cubic.points), 0.799, 0.01);
  EXPECT_NEAR(TruePeak({{0, 0}, {0, 5}, line.At(6.0 / 9), line.At(7.0 / 9)}), 2.147, 1e-3);
  EXPECT_NEAR(TruePeak({{0, 0}, {0, 5}, line.At(6.0 / 9), line.b}), 0.815, 1e-3);
}

TEST(GentlestCubic, SharpensAsTheHeadingTurnsAwayAndEndsInACusp) {
  const World empty = World::Of({});
  const auto best = [&](Vec2 tip) {
    return GentlestCubic({{}, tip}, {{5, 0}, {15, 0}}, 0, 10, {empty, 0.01});
  };
  for (const auto& [degrees, peak] : {std::pair(30, 0.127), {90, 0.589}, {135, 2.46}, {170, 50.4}})
    EXPECT_NEAR(TruePeak(best(5 * Direction(degrees * kPi / 180)).points) / peak, 1, 0.02);
  EXPECT_EQ(best({-5, 0}).peak, kInfinity);
}

TEST(PeakCurvature, IsInfiniteForAStraightCubicThatDoublesBack) {
  EXPECT_EQ(PeakOf({{0, 0}, {-5.0 * 4 / 9, 0}, {5, 0}, {5 + 10.0 * 7 / 9, 0}}), kInfinity);
}

TEST(FirstCurve, TellsTheFourCasesApart) {
  const ControlPoints polyline = {{0, 0}, {6, 0}, {10, 8}};
  const World empty = World::Of({});
  EXPECT_EQ(Present(FirstCurveOf(polyline, 0, empty)).first_case, FirstCase::kAligned);
  EXPECT_EQ(Present(FirstCurveOf(polyline, -0.5, empty)).first_case, FirstCase::kOppositeSide);
  EXPECT_EQ(Present(FirstCurveOf(polyline, 1.2, empty)).first_case, FirstCase::kSameSide);
  EXPECT_EQ(Present(FirstCurveOf(polyline, 0.3, empty)).first_case, FirstCase::kMeetsLeg);
  const World in_the_way = World::Of({Disc(6 * Direction(0.5), 0.2)});
  EXPECT_EQ(Present(FirstCurveOf(polyline, 0.5, in_the_way)).first_case, FirstCase::kSameSide);
}

TEST(FirstCurve, HasTheOptimalLengthWhenItCannotReachTheCorner) {
  const World world = World::Of({Disc({1, 18}, 0.5)});
  const ControlPoints points = Present(FirstCurveOf({{0, 0}, {4, -1}, {4, 30}}, 0, world)).points;
  ASSERT_EQ(points.size(), 3);
  EXPECT_NEAR(Distance(points[1], {4, 0}), 0, 1e-12);
  EXPECT_EQ(points[2], (Vec2{4, 30}));
  const World nearer = World::Of({Disc({3, 18}, 0.5)});
  EXPECT_NEAR(Present(FirstCurveOf({{0, 0}, {4, -1}, {4, 30}}, 0, nearer)).points[2].y,
              4 * std::sqrt(2.0), 1e-9);
}

TEST(VoronoiBezier, AvoidsTheDiscInsideThePrintedHullOfCaseTwo) {
  const Map map{.obstacles = {Disc({1, 3}, 1.5), Disc({4, -1}, 1.5)}};
  const Path printed = {{Bezier({{0, 0}, {0.879, -4.984}, {2.346, 0.885}, {14.017, 9.638}})}};
  EXPECT_NEAR(SampledClearance(map, {}, printed, 0.01), -0.293, 2e-3);
  EXPECT_EQ(FaultIn(map, Between({{0, 0}, -80 * kPi / 180}, {25, 0}, 0.2)), "");
}

TEST(ExtendCurves, TakesInTheLastPoint) {
  const World empty = World::Of({});
  std::vector<ControlPoints> curves = {{{0, 0}, {5, 0}}};
  ASSERT_TRUE(ExtendCurves(ControlPoints{{5, 5}}, {empty, 0.01}, curves));
  EXPECT_EQ(curves, (std::vector<ControlPoints>{{{0, 0}, {5, 0}, {5, 5}}}));
}

TEST(AdjustJoints, MovesAJointToC1OnlyIfBothHullsStayFree) {
  const std::vector<ControlPoints> given = {{{0, -10}, {0, 0}, {9.6, 0}},
                                            {{9.6, 0}, {10, 0}, {10, 10}}};
  std::vector<ControlPoints> curves = given;
  const Map map{.obstacles = {Disc({8.6, 2}, 1)}};
  const World world = World::Of(map.obstacles);
  AdjustJoints({world, 0.01}, curves);
  EXPECT_EQ(curves, given);

  const World empty = World::Of({});
  AdjustJoints({empty, 0.01}, curves);
  EXPECT_EQ(curves[1][0], (Vec2{5, 0}));
  EXPECT_NEAR(SampledClearance(map, {}, ToPath(curves), 0.01), -0.891, 2e-3);

  curves[0].insert(curves[0].begin(), {-5, -12});
  AdjustJoints({empty, 0.01}, curves);
  const Path path = ToPath(curves);
  EXPECT_LT(Distance(path[0].curve.JetAt(1).velocity, path[1].curve.JetAt(0).velocity), 1e-12);
}

TEST(Diagram, RunsThroughTheGapBetweenUnequalDiscs) {
  const Diagram diagram({{{0, 0}, 4}, {{6, 0}, 1}}, {{-10, -10}, {10, 10}});
  ASSERT_EQ(diagram.vertices().size(), 6);
  EXPECT_NEAR(diagram.vertices()[4].x, 4.25, 1e-9);
  EXPECT_NEAR(diagram.vertices()[5].x, 4.25, 1e-9);
  EXPECT_EQ(diagram.NeighboursOf(4).size(), 3);
  EXPECT_EQ(diagram.CellAt({4, 0}).size(), 4);
}

TEST(VoronoiBezier, PassesBetweenUnequalDiscs) {
  const Map map{.boundary = Rectangle({-3, -9}, {6.5, 9}),
                .obstacles = {Disc({0, 0}, 4), Disc({6, 0}, 1)}};
  Query query = Between({{3, -7}}, {3, 7});
  query.profile.footprint.radius = 0.4;
  EXPECT_EQ(FaultIn(map, query), "");
}

TEST(VoronoiBezier, FindsShortRoutesWhereTheDiagramHasNoUsefulVertex) {
  const std::vector<Obstacle> scenes[] = {{},
                                          {Disc({5, 0}, 1)},
                                          {Disc({3, 0}, 1), Disc({7, 0}, 1)},
                                          {Disc({5, 0.1}, 1)},
                                          {Disc({5, 3}, 1), Disc({5, -3}, 1)}};
  for (const auto& obstacles : scenes) {
    for (const double heading : {0.0, 1.0, kPi}) {
      const Map map{.obstacles = obstacles};
      const Query query = Between({{0, 0}, heading}, {10, 0}, 0.2);
      ASSERT_EQ(FaultIn(map, query), "") << obstacles.size() << " at " << heading;
      EXPECT_LT(TrajectoryIn(map, query).length, 20);
    }
  }
}

TEST(VoronoiBezier, TurnsRoundFirstOrSaysThatItCannot) {
  Query query = Between({{0, 0}, kPi}, {30, 0});
  query.profile.max_curvature = 0.2618;
  EXPECT_EQ(FaultIn({}, query), "");
  const PlanResult in_a_lane = PlanIn({.boundary = Rectangle({-5, -2}, {35, 2})}, query);
  EXPECT_EQ(in_a_lane.outcome, Outcome::kNotFound);
  EXPECT_THAT(in_a_lane.message, HasSubstr("over the limit of 0.2618"));
}

TEST(VoronoiBezier, LeavesJointsWhereTheyAreIfAsked) {
  int changed = 0;
  for (int seed = 0; seed < 10; ++seed) {
    Scene scene = Field(seed, Method::kVoronoiBezier);
    scene.query.profile.max_curvature.reset();
    scene.query.start_speed = 0.2;
    const Path adjusted = TrajectoryIn(scene.map, scene.query).segments;
    scene.query.mission.method_options.voronoi_bezier.adjust_joints = false;
    changed += !AreSame(adjusted, TrajectoryIn(scene.map, scene.query).segments);
  }
  EXPECT_GT(changed, 0);
}

TEST(PapersController, IsStableOnlyIfItsTermIsNotAnIncrement) {
  const Path path = {{Bezier({{0, 0}, {40, 0}, {40, 40}, {80, 40}})}};
  const Tracking positional = TrackAsInPapers(path, SteeringLaw::kPositional);
  EXPECT_NEAR(positional.max_error, 0.124, 0.002);
  EXPECT_NEAR(positional.rms_error, 0.088, 0.002);
  EXPECT_NEAR(positional.max_yaw_rate, 0.243, 0.002);
  EXPECT_NEAR(TrackAsInPapers(path, SteeringLaw::kFeedForward).max_error, 0.005, 0.001);
  EXPECT_EQ(TrackAsInPapers(path, SteeringLaw::kIncremental).max_yaw_rate, 2.618);
}

}  // namespace
}  // namespace fairway::test
