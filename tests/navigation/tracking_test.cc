// The tracking controller, on a vehicle that is nearly ideal.

#include "expectations.h"
#include "test_drive.h"

namespace fairway::test {
namespace {

TEST(Tracking, WindsSlowSteeringBeforeItSetsOff) {
  Query query = DiscQuery(0.3, {{}, 0}, {{0, 5}, kPi});
  query.profile.max_curvature = 0.5;
  query.profile.max_curvature_rate = 0.2;
  query.start.curvature = 0.4;
  const Trajectory trajectory = Planned({}, query);
  Navigator navigator(query.profile, EmptyMap());
  navigator.SetMission(query.mission);
  Command command;
  double time = 0;
  while (command.speed == 0 && time < 3) {
    navigator.Observe({time, Pose{}});
    if (auto task = navigator.TakePlanTask())
      navigator.Deliver(task->ticket, {Outcome::kFound, {}, trajectory});
    const Command next = *navigator.Steer().command;
    ASSERT_LE(std::abs(next.curvature - command.curvature), 0.2 * 0.05 + 1e-12);
    command = next;
    time += 0.05;
  }
  EXPECT_NEAR(command.curvature, 0.38, 0.03);
  EXPECT_NEAR(time, 1.9, 0.2);
}

// A slalom whose size suits the speed, with latency, noise and a steering that is 3% out.
TEST(Tracking, HoldsThePathFromACrawlToTwentyMetresASecond) {
  for (const double speed : {0.2, 1.0, 5.0, 20.0}) {
    for (const bool is_steered : {false, true}) {
      const double size = std::max(1.0, Square(speed) / 3);
      Query query = DiscQuery(0.3, {{}, 0}, {{12 * size, 0}});
      query.mission.via = {{3 * size, size}, {6 * size, -size}, {9 * size, size}};
      query.profile = {.footprint = {0.3},
                       .max_speed = speed,
                       .max_acceleration = 2,
                       .max_deceleration = 4,
                       .max_lateral_acceleration = 4,
                       .command_latency = 0.1};
      if (is_steered) query.profile.max_curvature = 1.5 / std::min(size, 6.0);
      TestDrive drive(query, {}, {.noise = 0.002, .flaws = {.turn_gain = 1.03}});
      ASSERT_TRUE(drive.RunUntil(DriveState::kArrived, 200)) << speed;
      EXPECT_EQ(drive.plans.size(), 1) << speed;
      EXPECT_LT(drive.largest_error, 0.015 + 0.01 * speed) << speed;
      EXPECT_LT(drive.time, 1.1 * drive.plans[0]->trajectory.duration + 1) << speed;
      EXPECT_EQ(
          std::ranges::max(drive.plans[0]->trajectory.points, {}, &TrajectoryPoint::speed).speed,
          speed);
    }
  }
}

TEST(Tracking, DoesNotTakeItsSpeedFromBeyondASlowLeg) {
  Query query = DiscQuery(0.3, {{}, 0}, {{30, 0}});
  query.profile.max_speed = query.profile.max_acceleration = 1e6;
  query.mission.corridor = {{{0, 0}, 2, 0.5}, {{4, 0}, 2}, {{30, 0}, 2}};
  TestDrive drive(query, {});
  drive.Run(3);
  EXPECT_NEAR(drive.speed, 0.5, 1e-3);
  EXPECT_NEAR(drive.driven, 1.5, 0.05);
}

TEST(Tracking, RemovesASmallOffsetWithoutOvershootOrReplan) {
  TestDrive drive(DiscQuery(0.3, {{}, 0}, {{20, 0}}), {});
  drive.Run(2);
  drive.pose.position.y = 0.1;
  EXPECT_NEAR(drive.Step().cross_track_error, -0.1, 1e-3);
  while (drive.time < 8) ASSERT_LT(drive.Step().cross_track_error, 0.02);
  EXPECT_NEAR(drive.pose.position.y, 0, 0.003);
  EXPECT_EQ(drive.plans.size(), 1);
}

TEST(Tracking, StaysOnItsBranchThroughAFigureEight) {
  Query query = DiscQuery(0.3, {{}, kPi / 4}, {{0.5, 0.5}, kPi / 4});
  query.profile.max_curvature = 1;
  query.mission.via = {{4, 2}, {4, -2}, {-4, 2}, {-4, -2}};
  TestDrive drive(query, {}, {.noise = 0.005});
  ASSERT_TRUE(drive.RunUntil(DriveState::kArrived, 60));
  EXPECT_NEAR(drive.driven, drive.plans[0]->trajectory.length, 0.1);
}

TEST(Tracking, TurnsOnTheSpotAcrossPi) {
  TestDrive drive(DiscQuery(0.3, {{}, 3}, {{}, -3}), {});
  EXPECT_GT(drive.Step().command->yaw_rate, 0);
  ASSERT_TRUE(drive.RunUntil(DriveState::kArrived, 1.5));
  EXPECT_EQ(drive.driven, 0);
}

TEST(Tracking, DrivesEveryLegOfASidewaysShuffleWithTheSteeringAngle) {
  Query query{
      .profile = {.footprint = CarBody(),
                  .max_curvature = 0.3,
                  .can_reverse = true,
                  .wheelbase = 2.8,
                  .command_latency = 0.1},
      .start = {{0, 0}, 0},
      .mission = {.goal = {{0, 0.4}, 0}, .goal_tolerance = 0.03, .heading_tolerance = 0.02}};
  TestDrive drive(query, {.boundary = Rectangle({-2.5, -3}, {5.5, 3})});
  bool has_reversed = false;
  while (drive.Step().state != DriveState::kArrived) {
    ASSERT_LT(drive.time, 90);
    const Command& command = *drive.guidance.command;
    ASSERT_NEAR(std::tan(command.steering_angle), 2.8 * command.curvature, 1e-12);
    has_reversed |= command.speed < 0;
  }
  EXPECT_TRUE(has_reversed);
  EXPECT_NEAR(drive.driven, drive.plans[0]->trajectory.length, 0.05);
  EXPECT_GT(drive.least_clearance, 0);
}

}  // namespace
}  // namespace fairway::test
