// The default planner and the navigator in corridors.

#include "expectations.h"
#include "fairway/planner/curves/measured_path.h"
#include "fairway/planner/geometry/segment.h"
#include "test_drive.h"

namespace fairway::test {
namespace {

Query Along(const std::vector<Vec2>& points, double width) {
  Query query = DiscQuery(0.5, {points[0], AngleOf(points[1] - points[0])}, {points.back()});
  query.profile.max_curvature = 0.5;
  query.profile.max_speed = 4;
  for (const Vec2 point : points) query.mission.corridor.push_back({point, width});
  return query;
}

// The disc is always within some leg, and comes by every waypoint in order.
void ExpectFollows(const Trajectory& trajectory, const Query& query) {
  const Corridor& corridor = query.mission.corridor;
  const MeasuredPath path(trajectory.segments);
  size_t next = 0;
  for (int i = 0; i <= 5 * path.length(); ++i) {
    const Vec2 point = path.PoseAt(i / 5.0).position;
    while (next < corridor.size() &&
           Distance(point, corridor[next].position) < corridor[next].width)
      ++next;
    double depth = -kInfinity;
    for (size_t k = 1; k < corridor.size(); ++k) {
      depth =
          std::max(depth, corridor[k - 1].width / 2 -
                              Distance({corridor[k - 1].position, corridor[k].position}, point));
    }
    ASSERT_GE(depth, query.profile.footprint.radius) << "at " << i / 5.0;
  }
  EXPECT_EQ(next, corridor.size());
}

TEST(Corridor, ACornerIsTakenOnTheWidestBendThatFits) {
  const Query query = Along({{0, 0}, {60, 0}, {60, 60}}, 7);
  const Trajectory trajectory = Planned({}, query);
  ExpectFollows(trajectory, query);
  EXPECT_LT(trajectory.certificate.max_curvature, 1 / 12.0);
}

TEST(Corridor, ALapACrossingAndRepeatedWaypointsAreDrivenInOrder) {
  for (const Query& query : {Along({{0, 0}, {30, 0}, {30, 20}, {-10, 20}, {-10, 0}, {0, 0}}, 6),
                             Along({{0, 0}, {30, 30}, {30, 0}, {0, 30}}, 8),
                             Along({{0, 0}, {20, 0}, {20, 0}, {20, 0}, {40, 10}}, 4),
                             Along({{0, 0}, {30, 0}, {0, 0.5}}, 8)}) {
    ExpectFollows(Planned({}, query), query);
  }
}

TEST(Corridor, ALegsSpeedLimitHoldsOnThatLeg) {
  Query query = Along({{0, 0}, {30, 0}, {50, 0}, {80, 0}}, 4);
  query.mission.corridor[1].speed_limit = 1;
  const auto points = Planned({}, query).points;
  for (size_t i = 1; i < points.size(); ++i) {
    if (points[i].position.x <= 30 || points[i - 1].position.x >= 50) continue;
    EXPECT_LE(std::max(points[i].speed, points[i - 1].speed), 1 + 1e-9);
  }
  EXPECT_EQ(std::ranges::max(points, {}, &TrajectoryPoint::speed).speed, 4);
}

TEST(Corridor, GoesRoundAnObstacleButNeverOutside) {
  const Query query = Along({{0, 0}, {50, 0}}, 6);
  ExpectFollows(Planned({.obstacles = {Disc({25, 0.5}, 2)}}, query), query);
  EXPECT_FALSE(Answer({.obstacles = {Disc({25, 0}, 2.2)}}, query).trajectory);
}

TEST(Corridor, AGoalIsBlockedOnlyIfItReachesOutOfEveryLeg) {
  Query query = Along({{0, 0}, {10, 0}, {10, 10}}, 2);
  query.profile = {.footprint = {0.35}};
  query.mission.goal = {{9.28, 0.72}};  // 0.396 m from the inner corner
  EXPECT_NE(Answer({}, query).outcome, Outcome::kGoalBlocked);
  query.mission.goal = {{5, 0.72}};
  EXPECT_EQ(Answer({}, query).outcome, Outcome::kGoalBlocked);
}

TEST(Corridor, APathDoesNotSwellToFillAVeryWideOne) {
  Query query = Along({{0, 0}, {15, 0}, {15, 6}, {0, 6}}, 60);
  query.mission.goal.heading = kPi;
  EXPECT_LT(Planned({}, query).length, 45);
}

TEST(Corridor, AStartOutsideIsBlocked) {
  Query query = Along({{0, 0}, {50, 0}}, 6);
  query.start.position.y = 5;
  EXPECT_EQ(Answer({}, query).outcome, Outcome::kStartBlocked);
}

TEST(Corridor, AReplanChangesOnlyThePartNearTheConflict) {
  std::vector<Vec2> zigzag;
  for (int i = 0; i <= 40; ++i) zigzag.push_back({40.0 * i, 15.0 * (i % 2)});
  TestDrive drive(Along(zigzag, 7), {});
  drive.Run(3);
  const Path before = drive.plans.back()->trajectory.segments;
  const Vec2 place = MeasuredPath(before).PoseAt(400).position;
  drive.Step({Disc(place, 0.8, "crate")});
  ASSERT_EQ(drive.plans.size(), 2);
  const Path& after = drive.plans.back()->trajectory.segments;
  EXPECT_GT(SampledClearance({.obstacles = {Disc(place, 0.8)}}, {0.5}, after, 0.2), 0);
  for (const PathSegment& segment : before) {
    const Vec2 joint = segment.curve.back();
    if (joint.x < 20 || Distance(joint, place) < 70) continue;
    EXPECT_TRUE(std::ranges::any_of(after, [&](const auto& s) { return s.curve.back() == joint; }))
        << joint.x;
  }
}

TEST(Corridor, ALapIsNotOverAtItsStart) {
  TestDrive drive(Along({{0, 0}, {30, 0}, {30, 20}, {-10, 20}, {-10, 0}, {0, 0}}, 6), {});
  ASSERT_TRUE(drive.RunUntil(DriveState::kArrived, 60));
  EXPECT_GT(drive.driven, 100);
}

TEST(Corridor, ACarTurnsAtTheFarEndOfAShortWayThereAndBack) {
  Query query = DiscQuery(0.3, {{}, 0}, {});
  query.profile.max_curvature = 1;
  query.mission.corridor = {{{0, 0}, 5}, {{8, 0}, 5}, {{0, 0}, 5}};
  EXPECT_GT(Planned({}, query).length, 13);
}

TEST(Corridor, BeingAbleToReverseDoesNotLoseAWayThatCanBeDrivenForwards) {
  Query query = DiscQuery(0.3, {{}, -1.36625}, {{2.0222, -10.257}});
  query.profile.safety_margin = 0.05;
  query.profile.max_curvature = 1;
  query.profile.can_reverse = true;
  query.mission.corridor = {{{0, 0}, 12.15},
                            {{4.2364, -20.422}, 12.15},
                            {{-0.98477, 4.7471}, 12.15},
                            {{2.0222, -10.257}, 12.15}};
  EXPECT_GT(Planned({}, query).length, 45);
}

}  // namespace
}  // namespace fairway::test
