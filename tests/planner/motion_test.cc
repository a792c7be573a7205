// Speed profiles and the tracking controller.

#include "expectations.h"
#include "fairway/planner/motion/speed_profile.h"
#include "fairway/planner/motion/tracker.h"
#include "test_drive.h"

namespace fairway::test {
namespace {

Path Line(double length) { return {{Bezier({{0, 0}, {length, 0}})}}; }

double TopSpeed(const std::vector<TrajectoryPoint>& points) {
  return std::ranges::max(points, {}, &TrajectoryPoint::speed).speed;
}

TEST(Speeds, MakeATrapezoidOrATriangleOnALine) {
  const VehicleProfile profile{.max_speed = 2, .max_acceleration = 1, .max_deceleration = 4};
  EXPECT_NEAR(AssignSpeeds(Line(10), profile, {})->back().time, 2 + 7.5 / 2 + 0.5, 1e-9);
  EXPECT_NEAR(TopSpeed(*AssignSpeeds(Line(0.625), profile, {})), 1, 1e-9);
}

TEST(Speeds, RiseAndFallAtOnceWhenTheyMay) {
  const auto duration = [](double up, double down, double top = 1) {
    const VehicleProfile profile{
        .max_speed = top, .max_acceleration = up, .max_deceleration = down};
    return AssignSpeeds(Line(8), profile, {})->back().time;
  };
  EXPECT_NEAR(duration(1e9, 1e9), 8, 1e-3);
  EXPECT_NEAR(duration(1e9, 1), 8.5, 1e-3);
  EXPECT_NEAR(duration(1, 1e9), 8.5, 1e-3);
  EXPECT_NEAR(duration(1e9, 1, 1e9), 4, 1e-3);
  EXPECT_NEAR(duration(1, 1e9, 1e9), 4, 1e-3);
}

TEST(Speeds, AreRefusedWhenTheVehicleCannotStop) {
  EXPECT_TRUE(AssignSpeeds(Line(0.51), {}, {.start_speed = 1}));
  EXPECT_FALSE(AssignSpeeds(Line(0.49), {}, {.start_speed = 1}));
}

TEST(Speeds, LetTheVehicleStopWithinItsSensorsRange) {
  const VehicleProfile profile{
      .footprint = {0.5}, .max_speed = 10, .command_latency = 0.2, .sensor_range = 5};
  const double speed = TopSpeed(*AssignSpeeds(Line(100), profile, {}));
  EXPECT_LT(0.2 * speed + Square(speed) / 2, 4.5);
  EXPECT_GT(speed, 2.6);
}

TEST(Speeds, ComeToRestAtAChangeOfDirection) {
  const Path path = {Line(4)[0], {Bezier({{4, 0}, {1, 0}}), true}};
  EXPECT_NEAR(AssignSpeeds(path, {.can_reverse = true}, {})->back().time, 5 + 4, 1e-9);
}

TEST(Speeds, WaitForSlowSteeringAtAChangeOfDirection) {
  const Path path = {Line(4)[0], {Bezier({{4, 0}, {2, 0}, {0, 1}}), true}};  // it bends at 1/8
  const VehicleProfile quick{.max_curvature = 1, .can_reverse = true};
  VehicleProfile slow = quick;
  slow.max_curvature_rate = 0.25;
  EXPECT_NEAR(AssignSpeeds(path, slow, {})->back().time,
              AssignSpeeds(path, quick, {})->back().time + 0.5, 1e-9);
}

TEST(Tracking, WindsSlowSteeringBeforeItSetsOff) {
  Query query = DiscQuery(0.3, {{}, 0, 0.4}, {{0, 8}, kPi});
  query.profile.max_curvature = 0.5;
  query.profile.max_curvature_rate = 0.2;
  const Trajectory trajectory = Planned({}, query);
  Tracker tracker(trajectory, query.profile);
  const Command straight = tracker.Steer({}, 0.05, kInfinity);
  EXPECT_EQ(straight.speed, 0);
  EXPECT_NEAR(straight.curvature, 0.4, 0.01);
  EXPECT_GT(tracker.Steer({.curvature = 0.39}, 0.05, kInfinity).speed, 0);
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
      TestDrive drive(query, {}, {.noise = 0.002, .yaw_error = 0.03});
      ASSERT_TRUE(drive.RunUntil(DriveState::kArrived, 200)) << speed;
      EXPECT_EQ(drive.plans.size(), 1) << speed;
      EXPECT_LT(drive.largest_error, 0.015 + 0.01 * speed) << speed;
      EXPECT_LT(drive.time, 1.1 * drive.plans[0]->trajectory.duration + 1) << speed;
      EXPECT_EQ(TopSpeed(drive.plans[0]->trajectory.points), speed);
    }
  }
}

TEST(Tracking, DoesNotTakeItsSpeedFromBeyondASlowLeg) {
  Query query = DiscQuery(0.3, {{}, 0}, {{30, 0}});
  query.profile.max_speed = query.profile.max_acceleration = 1e6;
  query.mission.corridor = {{{0, 0}, 2, 0.5}, {{4, 0}, 2}, {{30, 0}, 2}};
  TestDrive drive(query, {});
  drive.Run(3);
  EXPECT_NEAR(drive.speed, 0.5, 1e-6);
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
  ASSERT_TRUE(drive.RunUntil(DriveState::kArrived, 1));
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
