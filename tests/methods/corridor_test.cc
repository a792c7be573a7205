#include <gmock/gmock.h>

#include "fairway/planner/curves/curvature.h"
#include "fairway/planner/methods/corridor/corridor_methods.h"
#include "trials.h"

namespace fairway::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

double CostOf(const Path& path, CorridorOptions weights = {}) {
  double cost = 0;
  for (const PathSegment& segment : path) cost += BendingOf(segment.curve.points(), {weights}).cost;
  return cost;
}

Path PathFor(const Query& query) { return TrajectoryIn({}, query).segments; }

std::vector<int> DegreesOf(const Path& path) {
  std::vector<int> degrees;
  for (const PathSegment& segment : path) degrees.push_back(segment.curve.degree());
  return degrees;
}

// The least room between the vehicle's disc and the edge of the corridor, by sampling.
double RoomOf(const Path& path, const Query& query) {
  const Course course(query.mission.corridor);
  const Stretch all = course.Between(0, course.length());
  double least = kInfinity;
  for (const PathSegment& segment : path) {
    for (int i = 0; i <= 32; ++i) least = std::min(least, Depth(all, segment.curve.At(i / 32.0)));
  }
  return least - query.profile.footprint.radius;
}

void ExpectC2(const Path& path) {
  for (size_t i = 1; i < path.size(); ++i) {
    const Jet before = path[i - 1].curve.JetAt(1);
    const Jet after = path[i].curve.JetAt(0);
    EXPECT_LT(Distance(before.velocity, after.velocity), 1e-6);
    EXPECT_LT(Distance(before.acceleration, after.acceleration), 1e-6);
  }
}

TEST(BendingCost, DependsOnTheParametrisation) {
  const Bezier corner({{0, 0}, {10, 0}, {10, 10}});
  const auto [first, second] = corner.Split(0.5);
  EXPECT_NEAR(CostOf({{corner}}), 0.047980, 1e-6);
  EXPECT_NEAR(CostOf({{first}, {second}}), 0.040326, 1e-6);
}

TEST(BendingCost, HasTheGradientOfItsDifferences) {
  const BendingRule rule{{2, 3}, {0.05}, 0.004};
  std::vector<Vec2> points = {{0, 0}, {5, 1}, {9, -2}, {14, 4}, {17, 9}, {25, 10}};
  std::vector<Bending<Vec2>> gradient(points.size());
  ASSERT_GT(BendingOf(points, rule, 0, gradient).excess, 0);
  const Vec2 step{6e-7, 8e-7};
  for (size_t i = 0; i < points.size(); ++i) {
    points[i] += step;
    const Bending<double> more = BendingOf(points, rule);
    points[i] -= 2 * step;
    const Bending<double> less = BendingOf(points, rule);
    points[i] += step;
    EXPECT_NEAR((more.cost - less.cost) / Dot(gradient[i].cost, 2 * step), 1, 1e-5);
    EXPECT_NEAR((more.excess - less.excess) / Dot(gradient[i].excess, 2 * step), 1, 1e-5);
  }
}

// The paper's equation (18) gives (7, 2) or (-5, 2) for the middle point here.
TEST(QuadraticJoint, CrossesTheBisectorWhereAndAsItsUnknownsSay) {
  const Corner corner{{0, 0}, {1, 0}, {0, 1}, 1, 4, 1};
  const double unknowns[] = {0, 6, 0, 0, -18, 1.0 / 3};
  const CornerCurve curve = Present(QuadraticJoint(corner).shape(unknowns).corner);
  const Vec2 expected[] = {{-2, -1}, {1, 2}, {4, -4}};
  for (int i = 0; i < 3; ++i) EXPECT_LT(Distance(curve.points[i], expected[i]), 1e-12);
  const auto [before, after] = Bezier(curve.points).Split(1.0 / 3);
  EXPECT_LT(Distance(before.points()[1], curve.before), 1e-12);
  EXPECT_LT(Distance(after.points()[1], curve.after), 1e-12);
}

TEST(Cells, StayInsideTheCorridorAtItsCorners) {
  const Course course(PaperCourse(Method::kDefault).mission.corridor);
  const CellChain chain = CutIntoCells(course.legs(), {10, 5}, {70, 50});
  Random random(5);
  int inside = 0;
  for (int i = 0; i < 4000; ++i) {
    const Vec2 point = chain.corners[i % 2].waypoint + random.Point(11);
    for (int leg = 0; leg < 3; ++leg) {
      const auto holds = [&](const HalfPlane& side) {
        return Dot(side.normal, point) <= side.offset;
      };
      if (!std::ranges::all_of(chain.cells[leg].sides, holds)) continue;
      ++inside;
      EXPECT_GE(course.legs()[leg].Depth(point), 0);
    }
  }
  EXPECT_GT(inside, 1000);
}

TEST(CorridorSegments, ReachesTheReferenceOptimum) {
  const Path path = PathFor(PaperCourse(Method::kCorridorSegments));
  ASSERT_THAT(DegreesOf(path), ElementsAre(3, 5, 3));
  ExpectC2(path);
  EXPECT_LE(CostOf(path), 0.4491);
  EXPECT_NEAR(Length(path), 113.1262, 1e-3);
  EXPECT_LT(Distance(path[1].curve.front(), {51.5621, 22.0447}), 1e-3);
  EXPECT_NEAR(path[0].HeadingAt(0) * 180 / kPi, 10.62, 0.01);
  const Tracking tracking = TrackAsInPapers(path, SteeringLaw::kPositional);
  EXPECT_NEAR(tracking.max_error, 0.810, 0.01);
  EXPECT_NEAR(tracking.rms_error, 0.276, 0.01);
  EXPECT_LT(TrackAsInPapers(path, SteeringLaw::kFeedForward).max_error, 0.002);
}

TEST(CorridorCorners, ReachesTheReferenceOptimumWithTheCornersInTheCost) {
  const Path path = PathFor(PaperCourse(Method::kCorridorCorners));
  ASSERT_THAT(DegreesOf(path), ElementsAre(3, 2, 5, 2, 3));
  ExpectC2(path);
  EXPECT_LE(CostOf(path), 0.1002);
  for (const PathSegment& segment : path) EXPECT_LT(MaxCurvature(segment.curve), 0.175);
  EXPECT_NEAR(TrackAsInPapers(path, SteeringLaw::kPositional).max_error, 0.680, 0.02);
  EXPECT_LT(TrackAsInPapers(path, SteeringLaw::kFeedForward).max_error, 0.002);
}

class CorridorMethod : public ::testing::TestWithParam<Method> {
 protected:
  static Query Along(Corridor corridor) {
    Query query = PaperCourse(GetParam());
    query.start.position = corridor.front().position;
    query.mission.goal.position = corridor.back().position;
    query.mission.corridor = std::move(corridor);
    return query;
  }
};

INSTANTIATE_TEST_SUITE_P(Both, CorridorMethod,
                         ::testing::Values(Method::kCorridorSegments, Method::kCorridorCorners));

TEST_P(CorridorMethod, MinimisesTheCostWithTheGivenWeights) {
  Query query = PaperCourse(GetParam());
  const Path even = PathFor(query);
  const CorridorOptions weights = query.mission.method_options.corridor = {1, 0};
  const Path uneven = PathFor(query);
  EXPECT_LT(CostOf(uneven, weights), CostOf(even, weights));
  EXPECT_GT(CostOf(uneven), CostOf(even));
}

TEST_P(CorridorMethod, RaisesTheDegreeOfAnEndThatIsPrescribed) {
  Query query = PaperCourse(GetParam());
  query.start.heading = 0.3;
  query.mission.goal = {{70, 50}, -0.6, 0.01, 0.001};
  const Path path = PathFor(query);
  EXPECT_EQ(path.front().curve.degree(), 5);
  EXPECT_EQ(path.back().curve.degree(), 6);
  EXPECT_NEAR(path.back().curve.CurvatureRateAt(1), 0.001, 1e-9);
  EXPECT_EQ(FaultIn({}, query), "");
}

TEST_P(CorridorMethod, TakesTwoWaypointsAndStraightOrRepeatedOnes) {
  Query query = Along({{{0, 0}, 4}, {{30, 0}, 4}});
  EXPECT_THAT(DegreesOf(PathFor(query)), ElementsAre(1));
  query.start.heading = query.mission.goal.heading = 0.2;
  EXPECT_EQ(FaultIn({}, query), "");
  query = Along({{{0, 0}, 4}, {{3, 0}, 2}, {{3, 0}, 6}, {{50, 0}, 4}, {{60, 0}, 4}});
  EXPECT_NEAR(Length(PathFor(query)), 60, 1e-6);
}

TEST_P(CorridorMethod, StartsAndEndsPartOfTheWayAlong) {
  for (const double share : {0.3, 0.9, 1.0}) {
    Query query = PaperCourse(GetParam());
    query.start = {Lerp({10, 5}, {55, 20}, share), 0.3 + share * share};
    query.mission.goal = {{49, 50}};
    ASSERT_EQ(FaultIn({}, query), "") << share;
    EXPECT_GE(RoomOf(PathFor(query), query), 0);
  }
}

TEST_P(CorridorMethod, KeepsALimitThatTheCostAloneWouldPassOrSaysThatItCannot) {
  Query query = PaperCourse(GetParam());
  const double free = TrajectoryIn({}, query).certificate.max_curvature;
  query.profile.max_curvature = 0.93 * free;
  EXPECT_EQ(FaultIn({}, query), "");
  query.profile.max_curvature = 0.05;
  const PlanResult result = PlanIn({}, query);
  EXPECT_EQ(result.outcome, Outcome::kNotFound);
  EXPECT_THAT(result.message, HasSubstr("over the limit of 0.05"));
}

TEST_P(CorridorMethod, NamesAnObstacleInTheWay) {
  const PlanResult result =
      PlanIn({.obstacles = {Disc({30, 11}, 3, "truck")}}, PaperCourse(GetParam()));
  EXPECT_EQ(result.outcome, Outcome::kNotFound);
  EXPECT_THAT(result.message, HasSubstr("truck"));
}

TEST_P(CorridorMethod, KeepsItsMarginOnRandomCoursesOfAnyLength) {
  Random random(6);
  for (const int waypoints : {2, 3, 4, 5, 6, 7, 12, 100}) {
    const Vec2 origin = waypoints % 2 == 0 ? Vec2{} : Vec2{5e5, 5.4e6};
    Query query = RandomCourse(random, waypoints, GetParam(), origin);
    query.profile.safety_margin = 0.3;
    const PlanResult result = PlanIn({}, query);
    ASSERT_TRUE(result.trajectory) << waypoints << ": " << result.message;
    const Trajectory& trajectory = Present(result.trajectory);
    EXPECT_EQ(trajectory.continuity, Continuity::kG2);
    EXPECT_EQ(FaultOf(trajectory, {}, query), "");
    EXPECT_GE(RoomOf(trajectory.segments, query), 0.3);
    ExpectC2(trajectory.segments);
  }
}

TEST_P(CorridorMethod, IsDriven) {
  Query query = PaperCourse(GetParam());
  query.profile.preferred_clearance = 0.5;
  query.start.heading = 0.3;
  const Drive drive = DriveMission({}, {}, query);
  EXPECT_TRUE(drive.has_arrived) << drive.message;
  const Course course(query.mission.corridor);
  for (const Vec2 place : drive.track) EXPECT_GT(Depth(course.Between(0, 200), place), 0);
}

}  // namespace
}  // namespace fairway::test
