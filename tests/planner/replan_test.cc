// What a plan for a vehicle that is being driven may do that others may not.

#include "fairway/planner/navigation/replan.h"

#include "expectations.h"
#include "fairway/planner/safety/clearance.h"

namespace fairway::test {
namespace {

Query Errand() { return {{.footprint = {0.3}, .safety_margin = 0.1}, {{}, 0}, 0, {{{6, 0}}}}; }

PlanResult Live(const Query& query, std::vector<Obstacle> detections = {}, int via_passed = 0) {
  return Replan(
      {.world = World::Of(std::move(detections)), .query = query, .via_passed = via_passed}, {});
}

TEST(Replan, NamesAViaPointByItsIndexInTheMission) {
  Query query = Errand();
  query.mission.via = {{2, 0}, {4, 0}};
  EXPECT_TRUE(Says(Live(query, {Disc({4, 0}, 0.1)}, 5).message, "via point 6 "));
}

TEST(Replan, EndsBesideSomethingOnTheGoalIfTheToleranceHasRoom) {
  Query query = Errand();
  EXPECT_EQ(Live(query, {Disc({6, 0}, 0.1)}).outcome, Outcome::kGoalBlocked);
  query.mission.goal_tolerance = 1;
  const Trajectory trajectory = Live(query, {Disc({6, 0}, 0.1)}).trajectory.value();
  EXPECT_NEAR(trajectory.length, 5.3, 0.1);
}

TEST(Replan, StopsJustPastAGoalThatIsInsideTheBrakingDistance) {
  for (const std::optional<double> curvature : {std::optional<double>(), std::optional(1.0)}) {
    Query query = Errand();
    query.profile.max_curvature = curvature;
    query.start_speed = 1;
    query.mission.goal = {{0.45, 0}};
    EXPECT_NEAR(Live(query).trajectory.value().length, 0.5, 0.01);
  }
}

TEST(Replan, DoesNotGoRoundAgainForASmallErrorOnTheApproach) {
  Query query = Errand();
  query.profile.max_curvature = 1;
  query.start = {{4.5, 0.02}, 0.01};
  query.mission.goal.heading = 0;
  query.mission.approach_distance = 2;
  const Trajectory trajectory = Live(query).trajectory.value();
  EXPECT_NEAR(trajectory.length, 1.5, 0.01);
  EXPECT_GT(trajectory.segments.back().curve.Length(), 0.75);
}

TEST(Replan, LeavesASlightOverlapWithoutEverDeepeningIt) {
  for (const double bearing : {kPi, 2.0, 0.0}) {
    const Obstacle post = Disc(0.48 * Direction(bearing), 0.2);
    const Query query = Errand();
    EXPECT_EQ(Answer({.obstacles = {post}}, query).outcome, Outcome::kStartBlocked);
    const Path path = Live(query, {post}).trajectory.value().segments;
    double last = -kInfinity;
    for (int i = 0; i <= 20; ++i) {
      const double clearance =
          TrueClearance({.obstacles = {post}}, {0.3}, {path[0].curve.At(i / 20.0)});
      EXPECT_GT(clearance, last);
      last = clearance;
    }
    EXPECT_GE(SampledClearance({.obstacles = {post}}, {0.3}, {path.begin() + 1, path.end()}, 0.02),
              0.1 - 1e-6);
  }
}

TEST(Replan, AnOutlineLeavesAnOverlapOnlyByItsTrailingEdges) {
  Query query = Errand();
  query.profile.footprint = CartBody();
  EXPECT_EQ(Live(query, {Disc({-0.5, 0.1}, 0.06)}).outcome, Outcome::kFound);
  EXPECT_EQ(Live(query, {Disc({0.5, 0.1}, 0.06)}).outcome, Outcome::kStartBlocked);
  EXPECT_EQ(Live(query, {Disc({-0.5, 0}, 0.4)}).outcome, Outcome::kStartBlocked);
  query.profile.can_reverse = true;
  EXPECT_TRUE(Live(query, {Disc({0.5, 0.1}, 0.06)}).trajectory.value().segments[0].reverse);
}

TEST(Departure, IsProvedOnlyAwayFromTheOverlapAndNeverOutOfTheMap) {
  const Obstacle post = Disc({-0.48, 0}, 0.2);
  const auto is_proved = [](const World& world, Vec2 end) {
    return !ProveClearance({{Bezier({{}, end})}}, Body({0.3}), world,
                           {.margin = 0.1, .may_start_overlapped = true})
                .conflict;
  };
  EXPECT_TRUE(is_proved(World::Of({post}), {1, 3}));
  EXPECT_FALSE(is_proved(World::Of({post}), {-0.1, 3}));
  EXPECT_FALSE(is_proved(World::Of({post, Disc({1, 0.39}, 0)}), {2, 0}));
  EXPECT_FALSE(is_proved(World(PrepareMap({.obstacles = {post}}).value()), {1, 0}));
}

}  // namespace
}  // namespace fairway::test
