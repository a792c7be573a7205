// Vehicles that lag, slip, stick and lose their link, none of which their profiles state.

#include "expectations.h"
#include "random_drive.h"

namespace fairway::test {
namespace {

// The largest change of a commanded value, or of such a change, from one command to the next.
double LargestStep(const std::vector<Command>& commands, double Command::*field, int order = 1) {
  std::vector<double> values;
  values.reserve(commands.size());
  for (const Command& command : commands) values.push_back(command.*field);
  for (; order > 0; --order) {
    for (size_t i = 0; i + 1 < values.size(); ++i) values[i] = values[i + 1] - values[i];
    values.pop_back();
  }
  return std::max(std::ranges::max(values), -std::ranges::min(values));
}

Query Car(const Endpoint& goal) {
  return {.profile = {.footprint = CarBody(),
                      .safety_margin = 0.75,
                      .max_curvature = 0.2,
                      .max_curvature_rate = 0.02,
                      .max_speed = 20,
                      .max_acceleration = 2.5,
                      .max_deceleration = 5,
                      .max_lateral_acceleration = 4,
                      .command_latency = 0.1},
          .start = {{}, 0},
          .mission = {.goal = goal, .goal_tolerance = 1}};
}

TEST(RealVehicle, ALaggingCartStopsShortOfTheWallBehindItsGoal) {
  for (const double way : {0.5, 5.0}) {
    TestDrive drive(CartTo({{way, 0}}), {.obstacles = {Wall({{way + 0.42, -3}, {way + 0.42, 3}})}},
                    {.noise = 0.003, .flaws = {.speed_lag = 0.5}});
    ASSERT_TRUE(drive.RunUntil(DriveState::kArrived, way + 4));
    drive.Run(3);
    EXPECT_NEAR(drive.pose.position.x, way, 0.05);
    EXPECT_GT(drive.least_clearance, 0.09);
  }
}

TEST(RealVehicle, ArrivedMeansThatItHasStoppedTurning) {
  for (const Flaws& flaws : {Flaws{.turn_lag = 0.4}, Flaws{.turn_rate = 1.2}}) {
    TestDrive drive(CartTo({{}, 2}), {}, {.noise = 0.003, .flaws = flaws});
    ASSERT_TRUE(drive.RunUntil(DriveState::kArrived, 6));
    EXPECT_LT(std::abs(drive.yaw_rate), 0.08);
    drive.Run(3);
    EXPECT_NEAR(drive.pose.heading, 2, 0.1);
    EXPECT_LT(drive.turned, 2.3);
  }
}

TEST(RealVehicle, WeakMotorsAndNoiseLeaveACarAtASteadyTopSpeed) {
  TestDrive drive(Car({{600, 0}}), {},
                  {.noise = 0.02, .flaws = {.speed_gain = 0.95, .speed_noise = 0.05}});
  drive.Run(12);
  drive.commands.clear();
  drive.Run(10);
  EXPECT_NEAR(drive.speed, 19, 0.01);
  EXPECT_LT(LargestStep(drive.commands, &Command::speed), 0.01);
  double squares = 0;
  for (const Command& command : drive.commands) squares += Square(command.yaw_rate);
  EXPECT_LT(std::sqrt(squares / drive.commands.size()), 0.025);
}

TEST(RealVehicle, ACarWithSlowSteeringHoldsABendAndItsSteeringRateAcrossAReplan) {
  TestDrive drive(Car({{150, 120}, kPi}), {}, {.noise = 0.003, .flaws = {.turn_lag = 0.5}});
  drive.Run(6);
  drive.navigator.SetMission(Car({{200, -80}, -1}).mission);
  ASSERT_TRUE(drive.RunUntil(DriveState::kArrived, 40));
  EXPECT_LT(drive.largest_error, 0.35);
  EXPECT_LE(LargestStep(drive.commands, &Command::curvature), 0.02 * 20 * 0.05 + 1e-9);
}

TEST(RealVehicle, CommandsKeepTheLimitsOnJerkAndYawAcceleration) {
  Query query = CartTo({{6, 0}, -2});
  query.start.heading = 2;
  query.profile.max_jerk = 1.5;
  query.profile.max_yaw_acceleration = 0.8;
  TestDrive drive(query, {.obstacles = {Disc({3, 0.1}, 0.6)}},
                  {.noise = 0.003, .flaws = {.speed_lag = 0.1}});
  ASSERT_TRUE(drive.RunUntil(DriveState::kArrived, 25));
  EXPECT_LE(LargestStep(drive.commands, &Command::speed, 2), 1.5 * Square(0.05) + 1e-9);
  EXPECT_LE(LargestStep(drive.commands, &Command::yaw_rate), 0.8 * 0.05 + 1e-9);
  EXPECT_EQ(drive.plans.size(), 1);
}

TEST(RealVehicle, ALoweredSpeedLimitIsReachedByBraking) {
  Query query = CartTo({{30, 0}});
  query.profile.max_speed = 2;
  TestDrive drive(query, {});
  drive.Run(5);
  drive.commands.erase(drive.commands.begin(), drive.commands.end() - 1);
  query.profile.max_speed = 0.5;
  drive.navigator.SetProfile(query.profile);
  drive.Run(2);
  EXPECT_NEAR(drive.speed, 0.5, 0.01);
  EXPECT_LT(LargestStep(drive.commands, &Command::speed), 1.25 * 0.05);
}

TEST(RealVehicle, NoCommandFallsInAStatedDeadBand) {
  Query query = CartTo({{2, 0}, 1});
  query.profile.min_speed = 0.15;
  query.profile.min_yaw_rate = 0.25;
  TestDrive drive(query, {}, {.flaws = {.speed_band = 0.15, .yaw_band = 0.25}});
  ASSERT_TRUE(drive.RunUntil(DriveState::kArrived, 6));
  for (const Command& command : drive.commands) {
    ASSERT_TRUE(command.speed == 0 || command.speed >= 0.15) << command.speed;
    ASSERT_TRUE(command.speed != 0 || command.yaw_rate <= 1e-3 || command.yaw_rate >= 0.25)
        << command.yaw_rate;
  }
}

TEST(RealVehicle, NeitherTwiceTheLatencyNorABriefSilenceMakesItBrake) {
  TestDrive drive(CartTo({{12, 0}}), {}, {.flaws = {.extra_latency = 0.1}});
  drive.Run(4);
  for (int step = 0; step < 60; ++step) {
    drive.is_silent = step % 20 < 2;
    drive.Step();
    ASSERT_GT(drive.speed, 0.99);
  }
  EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 8));
}

TEST(RealVehicle, SaysSoWhenItsCommandsArriveExpired) {
  TestDrive late(CartTo({{12, 0}}), {}, {.flaws = {.extra_latency = 1}});
  late.Run(4);
  EXPECT_TRUE(Says(late.guidance.message, "arrive expired")) << late.guidance.message;
  TestDrive seldom(CartTo({{50, 0}}), {}, {.period = 3});
  seldom.Run(15);
  EXPECT_TRUE(Says(seldom.guidance.message, "it reports every 3 s")) << seldom.guidance.message;
}

TEST(RealVehicle, SaysSoWhenItKeepsReplanning) {
  TestDrive drive(CartTo({{12, 0}}), {});
  for (int push = 0; push < 14; ++push) {
    drive.Run(0.5);
    drive.pose = {{0, push % 2 == 0 ? 0.45 : -0.45}, 0};
  }
  EXPECT_TRUE(Says(drive.Step().message, "keeps replanning")) << drive.guidance.message;
}

TEST(RealVehicle, AJumpJustBeforeAViaPointCausesNoLoop) {
  Query query = CartTo({{14, 0}});
  query.profile.max_curvature = 0.5;
  query.mission.via = {{6, 0}};
  TestDrive drive(query, {});
  while (drive.pose.position.x < 5.2) drive.Step();
  drive.pose.position.y += 0.45;
  ASSERT_TRUE(drive.RunUntil(DriveState::kArrived, 15));
  EXPECT_LT(drive.driven, 14.3);
}

TEST(RealVehicle, DoesNotChaseAPoseThatWandersByMoreThanTheTolerance) {
  TestDrive drive(CartTo({{12, 0}, 3}), {}, {.noise = 0.01, .flaws = {.jump = 0.25}});
  ASSERT_TRUE(drive.RunUntil(DriveState::kArrived, 19));
  EXPECT_LT(Distance(drive.pose.position, {12, 0}), 0.35);
}

TEST(RealVehicle, FollowsAGoalThatMovesOnAtAnEvenSpeed) {
  Query query = CartTo({});
  query.profile.max_speed = 2;
  TestDrive drive(query, {}, {.noise = 0.003});
  double slowest = kInfinity;
  double fastest = 0;
  while (drive.time < 14) {
    drive.navigator.SetMission(Mission{.goal = {{1 + drive.time, 0}}});
    drive.Run(0.199);
    if (drive.time < 10) drive.commands.clear();
  }
  for (const Command& command : drive.commands) {
    slowest = std::min(slowest, command.speed);
    fastest = std::max(fastest, command.speed);
  }
  EXPECT_GT(slowest, 0.96);
  EXPECT_LT(fastest, 1.04);
}

TEST(RealVehicle, CanStopBehindALeaderWhoStopsDead) {
  Query query = CartTo({{40, 0}});
  query.profile.max_speed = 2;
  TestDrive drive(query, {.boundary = Rectangle({-1, -0.6}, {41, 0.6})},
                  {.flaws = {.speed_lag = 0.3}});
  drive.hidden = {{"leader", Circle{{2, 0}, 0.25}, {1.4, 0}}};
  drive.Run(12);
  EXPECT_NEAR(drive.speed, 1.4, 0.15);
  drive.hidden[0].velocity = {1e-6, 0};
  drive.Run(5);
  EXPECT_GT(drive.least_gap, 0.1);
}

TEST(RealVehicle, SlowsWhenItsErrorWouldUseUpItsClearance) {
  Query query = CartTo({{12, 0}});
  query.profile.max_speed = 2;
  query.profile.footprint = {.outline = Rectangle({-0.2, -0.2}, {1.5, 0.2}).points};
  const auto speed_after_a_knock = [&](double half_width) {
    TestDrive drive(query, {.boundary = Rectangle({-1, -half_width}, {15, half_width})},
                    {.flaws = {.turn_lag = 0.3}});
    drive.Run(3.5);
    drive.pose.heading += 0.055;
    double speed = kInfinity;
    for (int step = 0; step < 10; ++step) speed = std::min(speed, drive.Step().command->speed);
    EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 20));
    EXPECT_GT(drive.least_clearance, 0);
    return speed;
  };
  EXPECT_NEAR(speed_after_a_knock(2), 2, 0.01);
  EXPECT_LT(speed_after_a_knock(0.32), 1.8);
}

TEST(RealVehicle, RandomOnesTouchNothingInRandomScenes) {
  int driven = 0;
  int arrived = 0;
  for (uint64_t seed = 0; seed < 80; ++seed) {
    const DriveCase drive_case = RandomDrive(seed);
    if (drive_case.seconds == 0) continue;
    const DriveOutcome outcome = Drive(drive_case);
    EXPECT_GT(outcome.least_clearance, 0) << seed;
    ++driven;
    arrived += outcome.has_arrived;
  }
  EXPECT_GT(driven, 60);
  // One that cannot reverse may drive into a dead end that it had not seen.
  EXPECT_GE(arrived, 0.95 * driven);
}

TEST(RealVehicle, RareMixesOfFlawsArrive) {
  for (const auto& [seed, what] :
       {std::pair(5613, "a dead band under a limit on jerk, on a short run"),
        std::pair(9624, "a quick cart whose lag is in doubt, in its last turn"),
        std::pair(13881, "a late plan that swerves, under a limit on yaw acceleration"),
        std::pair(18131, "steering whose lag is first taken for far too long")}) {
    const DriveOutcome outcome = Drive(RandomDrive(seed));
    EXPECT_TRUE(outcome.has_arrived) << what;
    EXPECT_GT(outcome.least_clearance, 0.1) << what;
  }
}

TEST(RealVehicle, AFastCarIsNotAskedToSwerveSoonerThanItsSteeringAnswers) {
  Query query = CartTo({{40, 6}});
  query.profile = {.footprint = {0.5},
                   .safety_margin = 0.2,
                   .max_curvature = 0.26,
                   .max_speed = 10,
                   .max_acceleration = 4,
                   .max_deceleration = 8,
                   .max_lateral_acceleration = 26,
                   .command_latency = 0.05};
  query.start_speed = 10;
  query.mission.goal_tolerance = 0.5;
  for (const double side : {1.2, 1.4, 1.6}) {
    TestDrive drive(
        query, {.obstacles = {{"rock", Circle{{11, side}, 1.6}}}},
        {.flaws = {.speed_lag = 0.4, .turn_lag = 0.3, .turn_gain = 0.85, .extra_latency = 0.05}});
    EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 20)) << drive.guidance.message;
    EXPECT_GT(drive.least_clearance, 0.1);
  }
}

}  // namespace
}  // namespace fairway::test
