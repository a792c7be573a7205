// Drives in which the vehicle, its link or its mission is not as convenient as it might be.

#include "expectations.h"
#include "test_drive.h"

namespace fairway::test {
namespace {

Query Errand() { return {{.footprint = {0.3}, .safety_margin = 0.05}, {{}, 0}, 0, {{{6, 0}}}}; }

Query FastCar() {
  Query query = Errand();
  query.profile = {.footprint = {1},
                   .max_curvature = 0.2,
                   .max_speed = 20,
                   .max_acceleration = 3,
                   .max_deceleration = 6,
                   .max_lateral_acceleration = 5};
  query.mission.goal = {{200, 0}};
  return query;
}

TEST(AwkwardDrive, APlanThatTheVehicleHasDrivenPastIsNotTakenUp) {
  TestDrive drive(Errand(), {}, {.plan_delay = 30});
  drive.Run(3);
  drive.hidden = {Disc(drive.pose.position + Vec2{2.2, 0}, 1, "box")};
  drive.Run(1.6);
  EXPECT_EQ(drive.guidance.state, DriveState::kPlanning);
  EXPECT_EQ(drive.guidance.plan, drive.plans[0]);
  EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 40));
  EXPECT_GT(drive.least_clearance, 0.04);
}

TEST(AwkwardDrive, ACarThatWaitsForAPlanLeavesItselfRoomToSteerRound) {
  Query query = Errand();
  query.profile.max_curvature = 1;
  query.mission.goal = {{12, 0}};
  TestDrive drive(query, {}, {.plan_delay = 100});
  drive.Run(6);
  drive.hidden = {Disc({4, 0}, 0.5, "box")};
  EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 60));
}

TEST(AwkwardDrive, AShortCorridorThereAndBackIsDrivenToItsEnd) {
  Query query = Errand();
  query.profile.can_reverse = true;
  query.mission = {.corridor = {{{0, 0}, 2}, {{3.5, 0}, 2}, {{0, 0}, 2}}};
  TestDrive drive(query, {});
  EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 30));
  EXPECT_GT(drive.driven, 5);
}

TEST(AwkwardDrive, AVehicleThatIsPushedAsideDoesNotSteerBackThroughAWall) {
  TestDrive drive(Errand(), {.obstacles = {Wall({{1, 0.6}, {5, 0.6}})}}, {.plan_delay = 30});
  drive.Run(4);
  drive.pose.position.y = 1;
  EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 40));
  EXPECT_GT(drive.least_clearance, 0);
}

TEST(AwkwardDrive, ACartStopsAndTurnsAtViaPointsInDeadEnds) {
  Query query = Errand();
  query.profile.footprint = CartBody();
  query.mission = {.goal = {{3, 0}}, .via = {{6, 0}, {0, 0}}};
  TestDrive drive(query, {.boundary = Rectangle({-0.62, -0.62}, {6.62, 0.62})});
  EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 40)) << drive.guidance.message;
  EXPECT_NEAR(drive.driven, 15, 0.1);
  EXPECT_GT(drive.least_clearance, 0.04);
}

TEST(AwkwardDrive, NoiseDoesNotSwingALongNose) {
  Query query = Errand();
  query.profile.footprint = {.outline = Rectangle({-0.2, -0.1}, {3, 0.1}).points};
  query.mission.goal = {{20, 0}};
  TestDrive drive(query, {.boundary = Rectangle({-1, -0.3}, {24, 0.3})}, {.noise = 0.01});
  EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 30));
  EXPECT_GT(drive.least_clearance, 0.14);
}

TEST(AwkwardDrive, ACorrectionAtSpeedDoesNotTipTheVehicleOver) {
  TestDrive drive(FastCar(), {});
  drive.Run(7.5);
  drive.pose.heading = 0.2;
  const double speed = drive.speed;
  EXPECT_NEAR(drive.Step().command->curvature * Square(speed), -1.5 * 5, 1e-2);
}

TEST(AwkwardDrive, ALastTurnOnTheSpotIsWaitedForThroughALongLatency) {
  Query query = Errand();
  query.profile.command_latency = 0.8;
  query.mission.goal.heading = 2;
  TestDrive drive(query, {});
  EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 15));
  EXPECT_EQ(drive.plans.size(), 1);
}

TEST(AwkwardDrive, TolerancesOfAMillimetreAndAMilliradianAreMet) {
  Query query = Errand();
  query.mission.goal.heading = 2;
  query.mission.goal_tolerance = query.mission.heading_tolerance = 0.001;
  TestDrive drive(query, {});
  EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 15));
}

TEST(AwkwardDrive, ASensorThatSeesLittlePastTheBodySlowsItToACrawl) {
  Query query = Errand();
  query.profile = {.footprint = {0.8}, .safety_margin = 0.1, .sensor_range = 0.95};
  TestDrive drive(query, {.boundary = Rectangle({-1, -1}, {8, 1})});
  drive.hidden = {Disc({3, 0}, 0.2, "post")};
  drive.Run(20);
  EXPECT_GT(drive.pose.position.x, 1.8);
  EXPECT_GT(drive.least_clearance, 0.1);

  query.profile.sensor_range = 0.85;
  EXPECT_TRUE(Says(Plan(EmptyMap(), query).status().ToString(), "sensor_range is 0.85"));
}

TEST(AwkwardDrive, TolerancesOfZeroMeanTheFinest) {
  Query query = Errand();
  query.mission.goal.heading = 2;
  query.mission.goal_tolerance = query.mission.heading_tolerance = 0;
  TestDrive drive(query, {});
  EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 15));
  EXPECT_NEAR(drive.pose.position.x, 6, 2e-4);
}

TEST(AwkwardDrive, AJumpOfTheClockSkipsNoViaPoint) {
  Query query = Errand();
  query.mission = {.goal = {{0, 2}}, .via = {{10, 0}, {10, 2}}};
  TestDrive drive(query, {});
  drive.Run(3.5);
  drive.time += 15;
  EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 40));
  EXPECT_GT(drive.driven, 22);
}

TEST(AwkwardDrive, ASpeedometerThatNeverReadsZeroStillArrives) {
  Query query = Errand();
  query.profile.max_deceleration = 0.2;
  TestDrive drive(query, {}, {.speed_bias = 0.02});
  EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 20));
}

TEST(AwkwardDrive, HugeLimitsMeanNoLimit) {
  Query nimble = Errand();
  nimble.profile.max_acceleration = nimble.profile.max_deceleration = 1e9;
  Query swift = Errand();
  swift.profile.max_speed = 1e9;
  for (const Query& query : {nimble, swift}) {
    TestDrive drive(query, {});
    drive.hidden = {{"far", Circle{{0, 50}, 0.3}, {0, 1}}};
    EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 8));
  }
}

TEST(AwkwardDrive, AVehicleThatIsNearEnoughOnlyTurns) {
  Query query = Errand();
  query.mission.goal = {{-0.03, 0}, 0.5};
  TestDrive drive(query, {});
  EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 1.5));
  EXPECT_EQ(drive.driven, 0);
}

TEST(AwkwardDrive, ACarThatIsUpdatedSeldomStopsAtItsGoal) {
  for (const double period : {0.4, 0.7, 1.0}) {
    TestDrive drive(FastCar(), {}, {.period = period});
    EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 30)) << period;
    EXPECT_LT(drive.driven, 200.1) << period;
  }
}

TEST(AwkwardDrive, ACarThatOvershootsComesInMoreGentlyTheNextTime) {
  TestDrive drive(FastCar(), {});
  VehicleProfile boastful = FastCar().profile;
  boastful.max_deceleration *= 1.25;
  drive.navigator.SetProfile(boastful);
  EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 60));
  EXPECT_LE(drive.plans.size(), 3);
}

TEST(AwkwardDrive, ALongBodyDoesNotSwingIntoAWalkerWhoStepsUpDuringItsLastTurn) {
  Query query = Errand();
  query.profile.footprint = {.outline = Rectangle({-0.2, -0.1}, {3, 0.1}).points};
  query.mission.goal.heading = 2.5;
  query.profile.max_lateral_acceleration = 0.01;  // so turning on the spot is quicker than a bend
  TestDrive drive(query, {});
  while (drive.pose.heading < 0.1 || Distance(drive.pose.position, {6, 0}) > 0.01) {
    ASSERT_LT(drive.Step().command->valid_until, 20);
  }
  const Circle walker{Vec2{6, 0} + 2.5 * Direction(2), 0.3};
  drive.hidden = {{"walker", walker, {0.001, 0}}};
  drive.Run(3);
  EXPECT_LT(drive.pose.heading, 1.8);
  drive.hidden.clear();
  drive.Step({}, {"walker"});
  EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 120));
}

TEST(AwkwardDrive, APonderousVehicleGoesRoundSomethingThatDrifts) {
  Query query = Errand();
  query.profile = {.footprint = {20},
                   .max_curvature = 0.01,
                   .max_speed = 8,
                   .max_acceleration = 0.2,
                   .max_deceleration = 0.2};
  query.mission.goal = {{2000, 0}};
  TestDrive drive(query, {}, {.period = 0.5});
  drive.hidden = {{"raft", Circle{{1000, 0}, 50}, {0.01, 0}}};
  EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 500));
  EXPECT_GT(drive.least_gap, 0);
}

}  // namespace
}  // namespace fairway::test
