#include "expectations.h"
#include "random_case.h"
#include "test_drive.h"

namespace fairway::test {
namespace {

Query Errand() { return DiscQuery(0.3, {{}, 0}, {{12, 0}}); }
Map Hall() { return {.boundary = Rectangle({-2, -2}, {14, 2})}; }
Obstacle Gate(double lifetime = 0) { return {"gate", Polyline{{{7, -2}, {7, 2}}}, {}, lifetime}; }

class Navigating : public testing::Test {
 protected:
  Navigating() { drive.Run(2); }

  void ExpectReplanFor(ReplanReason reason) {
    drive.RunUntil(DriveState::kDriving, 3);
    ASSERT_EQ(drive.plans.size(), 2);
    EXPECT_EQ(drive.plans[1]->reason, reason);
    EXPECT_GT(drive.plans[1]->id, drive.plans[0]->id);
    EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 30));
    EXPECT_GT(drive.least_clearance, 0);
  }

  TestDrive drive{Errand(), Hall()};
};

TEST_F(Navigating, KeepsItsPlanWhileDetectionsAreOutOfTheWay) {
  drive.Step({Disc({6, 1}, 0.5), Disc({0, 0}, 0.5)});
  ASSERT_TRUE(drive.RunUntil(DriveState::kArrived, 15));
  EXPECT_EQ(drive.plans.size(), 1);
  EXPECT_LT(Distance(drive.pose.position, {12, 0}), 0.01);
}

TEST_F(Navigating, ReplansForAConflictWithoutStopping) {
  drive.hidden = {Disc({6, 0}, 0.5, "box")};
  EXPECT_TRUE(Says(drive.Step().message, "\"box\" is in the way")) << drive.guidance.message;
  EXPECT_GT(drive.guidance.command->speed, 0.9);
  ExpectReplanFor(ReplanReason::kConflict);
}

TEST_F(Navigating, ReplansForANewMission) {
  drive.navigator.SetMission(Mission{.goal = {{-1, 1}}});
  ExpectReplanFor(ReplanReason::kNewMission);
}

TEST_F(Navigating, ReplansForAChangedMap) {
  drive.navigator.SetMap(PrepareMap({.obstacles = {Disc({6, 0}, 0.5)}}).value());
  ExpectReplanFor(ReplanReason::kMapChanged);
}

TEST_F(Navigating, ReplansForAChangedProfile) {
  drive.navigator.SetProfile({.footprint = {0.6}});
  ExpectReplanFor(ReplanReason::kProfileChanged);
}

TEST_F(Navigating, ReplansWhenPushedOffItsPath) {
  drive.pose.position.y = 0.8;
  ExpectReplanFor(ReplanReason::kOffPath);
}

TEST_F(Navigating, BrakesWhenBlockedAndResumesWhenTheObstacleIsRemoved) {
  EXPECT_EQ(drive.Step({Gate()}).state, DriveState::kBlocked);
  drive.Run(10);
  EXPECT_EQ(drive.guidance.state, DriveState::kBlocked);
  EXPECT_EQ(drive.speed, 0);
  EXPECT_LT(drive.pose.position.x, 6.7);
  EXPECT_EQ(drive.Step({}, {"gate"}).state, DriveState::kDriving);
  ExpectReplanFor(ReplanReason::kWayOpened);
}

TEST_F(Navigating, ResumesWhenTheObstacleExpires) {
  drive.Step({Gate(4)});
  drive.Run(3.8);
  EXPECT_EQ(drive.guidance.state, DriveState::kBlocked);
  ExpectReplanFor(ReplanReason::kWayOpened);
}

TEST_F(Navigating, OnlyBrakesAfterACancelEvenIfAPlanWasUnderWay) {
  drive.navigator.Observe({drive.time, drive.pose, drive.speed, {Disc({6, 0}, 0.5)}});
  const PlanTask task = drive.navigator.TakePlanTask().value();
  drive.navigator.SetMission(std::nullopt);
  EXPECT_FALSE(drive.navigator.Awaits(task.ticket));
  drive.navigator.Deliver(task.ticket, task.run({}));
  while (drive.time < 4) {
    ASSERT_EQ(drive.Step().state, DriveState::kIdle);
    ASSERT_EQ(drive.guidance.command->speed, 0);
    ASSERT_EQ(drive.guidance.plan, nullptr);
  }
}

TEST_F(Navigating, ACommandExpiresSoonAndNeedsAPose) {
  const double time = drive.time;
  EXPECT_NEAR(drive.Step().command->valid_until, time + 0.275, 1e-6);
  drive.navigator.Observe({.time = drive.time});
  EXPECT_FALSE(drive.navigator.Steer().command);
}

TEST(Navigator, ReplansRatherThanGrazeADetection) {
  Query query = Errand();
  query.profile.preferred_clearance = 0.2;
  TestDrive drive(query, Hall());
  drive.Run(2);
  drive.hidden = {Disc({6, 0.801}, 0.5, "box")};
  EXPECT_TRUE(Says(drive.Step().message, "close to the way")) << drive.guidance.message;
  ASSERT_TRUE(drive.RunUntil(DriveState::kArrived, 15));
  EXPECT_GT(drive.least_clearance, 0.15);
}

TEST(Navigator, StopsShortOfAConflictWhileItsPlanIsLate) {
  TestDrive drive(Errand(), Hall(), {.plan_delay = 100});
  drive.Run(8);
  drive.hidden = {Disc({drive.pose.position.x + 2, 0}, 0.5, "box")};
  EXPECT_EQ(drive.Step().state, DriveState::kPlanning);
  drive.Run(4);
  EXPECT_NEAR(drive.speed, 0, 1e-6);
  EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 60));
  EXPECT_GT(drive.least_clearance, 0);
}

TEST(Navigator, CarriesOnFromStoredProgressAndDetections) {
  Query query = Errand();
  query.mission.via = {{0, 5}, {6, 0}};
  TestDrive first(query, {});
  first.Step({Disc({9, 0}, 1, "box")});
  first.Run(9);
  ASSERT_EQ(first.navigator.progress().via_passed, 1);
  query.start = {first.pose.position, first.pose.heading};
  TestDrive second(query, {});
  second.navigator.SetMission(query.mission, first.navigator.progress());
  second.navigator.RestoreDetections(first.navigator.detections());
  query.mission.via = {{6, 0}};
  const Trajectory& rest = second.Step().plan->trajectory;
  EXPECT_EQ(FaultOf(rest, {.obstacles = {Disc({9, 0}, 1)}}, query), "");
  EXPECT_LT(rest.length, 13.5);
}

TEST(Navigator, AReplanStartsAtTheCurvatureThatTheVehicleHas) {
  Query query = DiscQuery(0.3, {{}, 0}, {{-10, 12}, kPi});
  query.profile.max_curvature = 0.3;
  query.profile.max_curvature_rate = 0.2;
  TestDrive drive(query, {});
  drive.Run(4);
  const double curvature = drive.guidance.command->curvature;
  ASSERT_GT(curvature, 0.2);
  drive.navigator.SetMission(Mission{.goal = {{20, 0}}});
  EXPECT_NEAR(drive.Step().plan->trajectory.points[0].curvature, curvature, 0.02);
}

TEST(Navigator, ArrivesUntouchedInRandomWorldsThatItDiscovers) {
  for (const char* kind : {"disc", "car reverse", "body", "course"}) {
    for (int seed = 0; seed < 5; ++seed) {
      auto [map, query] = RandomCase(seed, kind);
      if (!Answer(map, query).trajectory) continue;
      query.profile.safety_margin = std::min(query.profile.safety_margin, 0.03);
      query.profile.preferred_clearance.reset();
      query.profile.sensor_range = 3;
      query.profile.command_latency = 0.1;
      TestDrive drive(query, {}, {.noise = 0.001, .plan_delay = seed % 3});
      drive.hidden = map.obstacles;
      EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 300))
          << kind << seed << drive.guidance.message;
      EXPECT_GT(drive.least_clearance, 0) << kind << seed;
    }
  }
}

}  // namespace
}  // namespace fairway::test
