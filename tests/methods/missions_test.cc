// What the three methods that avoid obstacles have in common, and what each method refuses.

#include <gmock/gmock.h>

#include "fairway/planner/methods/refusal.h"
#include "fairway/planner/planner.h"
#include "trials.h"

namespace fairway::test {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::StartsWith;

std::string FaultOfRequest(const Query& query) {
  const absl::Status status = Plan(EmptyMap(), query).status();
  EXPECT_EQ(status.code(), absl::StatusCode::kInvalidArgument);
  return std::string(status.message());
}

void ExpectRefusal(const Query& query, const std::string& field) {
  EXPECT_THAT(FaultOfRequest(query),
              AllOf(StartsWith(field), HasSubstr(NameOf(query.mission.method))));
}

TEST(Refusal, NamesTheFieldAndTheMethod) {
  for (const Method method : {Method::kCorridorSegments, Method::kCorridorCorners}) {
    ExpectRefusal(Field(0, method).query, "mission.corridor is absent");
    Query query = PaperCourse(method);
    query.mission.corridor[2] = query.mission.corridor[0];
    ExpectRefusal(query, "mission.corridor.waypoints[1] turns right back");
    query.mission.via = {{30, 12}};
    ExpectRefusal(query, "mission.via");
    query.profile.can_reverse = true;
    ExpectRefusal(query, "profile.can_reverse");
  }
  for (const Method method : {Method::kVoronoiBezier, Method::kCompositeBezier}) {
    Query query = Field(0, method).query;
    query.start.curvature = 0;
    ExpectRefusal(query, "start.curvature");
    query.mission.goal.curvature_rate = 0;
    ExpectRefusal(query, "mission.goal.curvature_rate");
  }
  ExpectRefusal(PaperCourse(Method::kG3Roadmap), "mission.corridor is set");
}

TEST(MethodOptions, AreCheckedWhateverTheMethod) {
  const std::pair<MethodOptions, std::string> cases[] = {
      {{.voronoi_bezier = {.control_samples = 2}}, "voronoi_bezier.control_samples is 2"},
      {{.composite_bezier = {.site_spacing = 0}}, "composite_bezier.site_spacing is 0"},
      {{.composite_bezier = {.crowding_threshold = -1}}, "composite_bezier.crowding_threshold"},
      {{.g3_roadmap = {.samples = 1'000'000}}, "g3_roadmap.samples"},
      {{.g3_roadmap = {.density_radius = kInfinity}}, "g3_roadmap.density_radius"},
      {{.corridor = {0, 0}}, "corridor.curvature_weight is 0"}};
  for (const auto& [options, words] : cases) {
    const Query query{.mission = {.method_options = options}};
    EXPECT_THAT(FaultOfRequest(query), StartsWith("mission.method_options." + words));
  }
}

class ObstacleMethod : public ::testing::TestWithParam<Method> {
 protected:
  static Query Between(Endpoint start, Endpoint goal, Footprint footprint = {0.3}) {
    return {{std::move(footprint)}, start, 0, {.goal = goal, .method = GetParam()}};
  }
};

INSTANTIATE_TEST_SUITE_P(All, ObstacleMethod,
                         ::testing::Values(Method::kVoronoiBezier, Method::kCompositeBezier,
                                           Method::kG3Roadmap));

TEST_P(ObstacleMethod, StatesItsContinuityAndRepeatsItsAnswer) {
  Scene scene = Field(1, GetParam());
  scene.map.obstacles.push_back(Block({24, 11}, {26, 14}));
  const Trajectory trajectory = TrajectoryIn(scene.map, scene.query);
  EXPECT_EQ(trajectory.continuity,
            GetParam() == Method::kG3Roadmap ? Continuity::kG3 : Continuity::kG1);
  EXPECT_TRUE(AreSame(trajectory.segments, TrajectoryIn(scene.map, scene.query).segments));
}

// Discs, points and outlines, with margins, via points and moving starts, some in UTM coordinates.
TEST_P(ObstacleMethod, KeepsEveryPromiseOnRandomScenes) {
  int found = 0;
  for (int seed = 0; found < 16; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Vec2 center = seed % 3 == 0 ? Vec2{5e5, 5.4e6} : Vec2{};
    Map map{.obstacles = RandomObstacles(random, 25, 1, center)};
    if (seed % 2 == 0) map.boundary = Rectangle(center - Vec2{12, 12}, center + Vec2{12, 12});
    Query query = Between({center + random.Point(10), random.Angle()},
                          {center + random.Point(10), random.Angle()},
                          seed % 5 == 0 ? CartBody() : Footprint{0.1 * (seed % 4)});
    query.profile.safety_margin = random.Chance(0.5) ? 0.1 : 0;
    query.start_speed = random.Chance(0.3) ? 0.4 : 0;
    if (random.Chance(0.3)) query.mission.via = {center + random.Point(10)};
    const PlanResult result = PlanIn(map, query);
    ASSERT_NE(result.outcome, Outcome::kNotFound) << result.message;
    if (!result.trajectory) continue;
    ++found;
    EXPECT_EQ(FaultOf(*result.trajectory, map, query), "");
  }
}

TEST_P(ObstacleMethod, SteersACarToAGivenHeading) {
  for (int seed = 0; seed < 4; ++seed) {
    Scene scene = Field(seed, GetParam());
    scene.query.mission.goal.heading = seed - 1.0;
    EXPECT_EQ(FaultIn(scene.map, scene.query), "") << seed;
  }
}

TEST_P(ObstacleMethod, CrossesATurnedGrid) {
  const Pose origin{{100, -40}, 0.6};
  const Map map{.grid = GridOf({"......#.....", "..#...#.....", "..#...#..#..", "..#......#..",
                                "..#......#.."},
                               2, origin)};
  const auto at = [&](Vec2 place) {
    return Endpoint{origin.position + Rotated(place, Direction(origin.heading))};
  };
  EXPECT_EQ(FaultIn(map, Between(at({2, 2}), at({22, 2}))), "");
}

TEST_P(ObstacleMethod, LeavesAStartInsideTheMargin) {
  const Map map{.obstacles = {Disc({0, 1.4}, 1), Block({4, -2}, {5, 2})}};
  Query query = Between({{0, 0}}, {{9, 0}});
  query.profile.safety_margin = 0.3;
  EXPECT_EQ(FaultIn(map, query), "");
}

TEST_P(ObstacleMethod, ComesBackToItsStartThroughAViaPoint) {
  Query query = Between({{0, 0}, 0}, {{0, 0}});
  query.profile.max_curvature = 0.5;
  query.mission.via = {{10, 3}, {10, 3}};
  EXPECT_EQ(FaultIn({}, query), "");
}

TEST_P(ObstacleMethod, IgnoresWhatLiesFarOutsideTheBoundary) {
  const Map map{.boundary = Rectangle({-2, -5}, {14, 5}),
                .obstacles = {Block({3, -5}, {4, 1}), Disc({1e8, 1e8}, 1)}};
  EXPECT_EQ(FaultIn(map, Between({{0, 0}}, {{12, 0}})), "");
}

TEST_P(ObstacleMethod, DrivesStraightToAGoalJustAhead) {
  Query query = Between({{0, 0}, 0}, {{0.5, 0}, 0});
  query.profile.max_curvature = 1;
  EXPECT_NEAR(TrajectoryIn({}, query).length, 0.5, 1e-6);
}

TEST_P(ObstacleMethod, ProvesThatAWalledGoalIsUnreachable) {
  const Map map{.obstacles = {Wall({{5, -2}, {9, -2}, {9, 2}, {5, 2}, {5, -2}})}};
  EXPECT_EQ(PlanIn(map, Between({{0, 0}}, {{7, 0}})).outcome, Outcome::kUnreachable);
}

TEST_P(ObstacleMethod, GivesUpAtItsDeadline) {
  const Map map{.obstacles = {Disc({5, 0}, 1)}};
  const PlanResult result =
      Plan(PrepareMap(map).value(), Between({{0, 0}}, {{10, 0}}), Deadline::After(0)).value();
  EXPECT_EQ(result.outcome, Outcome::kNotFound);
  EXPECT_THAT(result.message, HasSubstr("time ran out"));
}

TEST_P(ObstacleMethod, ReplansAtSpeedAsDiscsComeIntoView) {
  size_t replans = 0;
  for (int seed = 0; seed < 5; ++seed) {
    Scene scene = Field(seed, GetParam());
    scene.query.profile.sensor_range = 20;
    const Drive drive = DriveMission({}, scene.map.obstacles, scene.query);
    ASSERT_TRUE(drive.has_arrived) << seed << ": " << drive.message;
    EXPECT_GT(drive.least_clearance, 0.1) << seed;
    for (const Trajectory& plan : drive.plans) EXPECT_NE(plan.continuity, Continuity::kG2);
    replans += drive.plans.size() - 1;
  }
  EXPECT_GT(replans, 0);
}

TEST_P(ObstacleMethod, DrivesACartRoundAWallAndADetection) {
  const Map map{.boundary = Rectangle({-2, -5}, {14, 5}), .obstacles = {Block({3, -5}, {4, 1})}};
  Query query = Between({{0, 0}, 2}, {{12, 0}, -1});
  query.profile.safety_margin = 0.1;
  const Drive drive = DriveMission(map, {Disc({9, 1}, 1, "pallet")}, query, {3, 2 * kPi});
  EXPECT_TRUE(drive.has_arrived) << drive.message;
  EXPECT_GT(drive.least_clearance, 0.05);
}

TEST(G1Methods, CannotKeepALimitOnTheCurvatureRateAcrossAJoint) {
  for (const Method method : {Method::kVoronoiBezier, Method::kCompositeBezier}) {
    const Map map{.boundary = Rectangle({0, 0}, {30, 10}),
                  .obstacles = {Block({8, 0}, {10, 7}), Block({18, 3}, {20, 10})}};
    const Query query{{.footprint = {0.3}, .max_curvature_rate = 100},
                      {{2, 2}},
                      0,
                      {.goal = {{28, 8}}, .method = method}};
    const PlanResult result = PlanIn(map, query);
    EXPECT_EQ(result.outcome, Outcome::kNotFound);
    EXPECT_THAT(result.message, HasSubstr("curvature jumps"));
  }
}

}  // namespace
}  // namespace fairway::test
