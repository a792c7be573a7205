// What a navigator learns of its vehicle, and what it must not.

#include "expectations.h"
#include "test_drive.h"

namespace fairway::test {
namespace {

Query Slalom(Query query, double size) {
  query.mission = {.goal = {{12 * size, 0}, 0},
                   .via = {{3 * size, size}, {6 * size, -size}, {9 * size, size}},
                   .goal_tolerance = 0.1 * size};
  return query;
}

TEST(Learning, FindsTheLagsAndGainsOfACart) {
  Query query = Slalom(CartTo({}), 1);
  query.start.heading = 2.5;
  TestDrive drive(query, {},
                  {.noise = 0.005,
                   .flaws = {.speed_lag = 0.35,
                             .turn_lag = 0.25,
                             .speed_gain = 0.9,
                             .turn_gain = 0.7,
                             .speed_noise = 0.01}});
  EXPECT_FALSE(drive.navigator.model());
  drive.Step();
  EXPECT_FALSE(drive.navigator.model()->speed_is_known);
  ASSERT_TRUE(drive.RunUntil(DriveState::kArrived, 40));
  const VehicleModel model = *drive.navigator.model();
  EXPECT_NEAR(model.speed_response_time, 0.35, 0.04);
  EXPECT_NEAR(model.turn_response_time + model.turn_ramp_time / 2, 0.25, 0.05);
  EXPECT_NEAR(model.speed_gain, 0.9, 0.015);
  EXPECT_NEAR(model.turn_gain, 0.7, 0.03);
  EXPECT_NEAR(model.position_noise, 0.005, 0.0015);
  EXPECT_NEAR(model.heading_noise, 0.005, 0.0015);
  EXPECT_TRUE(model.speed_is_known && model.turn_is_known);
}

TEST(Learning, FindsTheOffsetAndTheSlipOfACar) {
  Query query = Slalom(CartTo({}), 20);
  query.profile = {.footprint = {1},
                   .safety_margin = 0.5,
                   .max_curvature = 0.2,
                   .max_speed = 12,
                   .max_acceleration = 2,
                   .max_deceleration = 4,
                   .max_lateral_acceleration = 4,
                   .command_latency = 0.1};
  TestDrive drive(
      query, {},
      {.noise = 0.003,
       .flaws = {
           .turn_lag = 0.2, .steering_offset = 0.012, .understeer = 0.002, .side_slip = 0.01}});
  ASSERT_TRUE(drive.RunUntil(DriveState::kArrived, 60));
  const VehicleModel model = *drive.navigator.model();
  EXPECT_NEAR(model.steering_offset, 0.012, 0.001);
  EXPECT_NEAR(model.turn_gain / (1 + 100 * model.understeer), 1 / 1.2, 0.03);
  EXPECT_NEAR(model.side_slip, 0.01, 0.003);
  EXPECT_LT(drive.largest_error, 0.25);
}

TEST(Learning, FindsDeadBandsThatKeepItFromATightGoal) {
  Query query = CartTo({{1, 0}, 1});
  query.mission.goal_tolerance = 0.002;
  query.mission.heading_tolerance = 0.012;
  TestDrive drive(query, {}, {.period = 0.02, .flaws = {.speed_band = 0.15, .yaw_band = 0.3}});
  ASSERT_TRUE(drive.RunUntil(DriveState::kArrived, 15)) << drive.guidance.message;
  EXPECT_NEAR(drive.navigator.model()->min_speed, 0.2, 0.055);
  EXPECT_NEAR(drive.navigator.model()->min_yaw_rate, 0.4, 0.101);
}

TEST(Learning, TakesNoEmergencyStopForAWeakMotor) {
  for (const double stopped_at : {0.0, 0.6, 5.0}) {
    TestDrive drive(CartTo({{15, 0}}), {},
                    {.noise = 0.003, .flaws = {.speed_lag = 0.1, .speed_noise = 0.01}});
    drive.Run(stopped_at);
    drive.is_stopped = true;
    drive.Run(8);
    EXPECT_TRUE(Says(drive.guidance.message, "does not respond")) << drive.guidance.message;
    EXPECT_LT(drive.guidance.command->speed, 0.45);
    const VehicleModel model = *drive.navigator.model();
    EXPECT_NEAR(model.speed_gain, 1, 0.02) << stopped_at;
    EXPECT_NEAR(model.speed_response_time, 0.1, 0.03) << stopped_at;
    EXPECT_EQ(model.min_speed, 0);
    drive.is_stopped = false;
    EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 18));
  }
}

TEST(Learning, TakesNoEmergencyStopInATurnForSlip) {
  TestDrive drive(CartTo({{}, 3}), {}, {.noise = 0.003});
  drive.Run(0.7);
  drive.is_stopped = true;
  drive.Run(8);
  EXPECT_TRUE(Says(drive.guidance.message, "does not respond")) << drive.guidance.message;
  EXPECT_NEAR(drive.navigator.model()->turn_gain, 1, 0.03);
  EXPECT_EQ(drive.navigator.model()->min_yaw_rate, 0);
  drive.is_stopped = false;
  EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 4));
}

TEST(Learning, CarriesOnFromAStoredModelWithinItsBounds) {
  Navigator navigator(CartTo({}).profile, EmptyMap());
  navigator.RestoreModel({.speed_response_time = 0.4,
                          .speed_gain = 0.01,
                          .turn_gain = std::nan(""),
                          .min_speed = 9,
                          .speed_is_known = true});
  const VehicleModel model = *navigator.model();
  EXPECT_EQ(model.speed_response_time, 0.4);
  EXPECT_EQ(model.speed_gain, 0.6);
  EXPECT_EQ(model.turn_gain, 1);
  EXPECT_EQ(model.min_speed, 0.25);
  EXPECT_TRUE(model.speed_is_known);
  EXPECT_FALSE(model.turn_is_known);
}

TEST(Learning, OutlivesANewSpeedLimitButNotAStatedResponseTime) {
  VehicleProfile profile = CartTo({}).profile;
  Navigator navigator(profile, EmptyMap());
  navigator.RestoreModel({.speed_response_time = 0.4});
  const uint64_t signature = navigator.model_signature();
  profile.max_speed = 0.5;
  navigator.SetProfile(profile);
  EXPECT_EQ(navigator.model_signature(), signature);
  EXPECT_EQ(navigator.model()->speed_response_time, 0.4);
  profile.speed_response_time = 0.2;
  navigator.SetProfile(profile);
  EXPECT_NE(navigator.model_signature(), signature);
  EXPECT_EQ(navigator.model()->speed_response_time, 0.2);
}

TEST(Learning, AHoldInTheFirstTurnDoesNotSpoilTheSteering) {
  for (const double silence : {0.0, 1.0, 4.0}) {
    for (const double start : {0.0, 0.4, 0.8}) {
      for (const double hold : {0.3, 0.5, 0.7, 1.0, 1.5}) {
        TestDrive drive(CartTo({{-2, 6}}), {.obstacles = {Disc({-1, 3}, 1)}},
                        {.period = 0.1, .noise = 0.003});
        drive.Run(start);
        drive.is_stopped = true;
        drive.Run(hold);
        drive.is_silent = true;
        drive.Run(silence);
        drive.is_stopped = drive.is_silent = false;
        const double turned = drive.turned;
        double least_gain = 1;
        for (const double end = drive.time + 20; drive.Step().state != DriveState::kArrived;) {
          ASSERT_LT(drive.time, end);
          least_gain = std::min(least_gain, drive.navigator.model()->turn_gain);
        }
        // A short hold that is seen in full passes for a weak drive, until the next turn.
        EXPECT_GT(least_gain, silence > 1 ? 0.6 : 0.3) << silence << " " << start << " " << hold;
        EXPECT_LT(drive.largest_error, drive.profile().safety_margin / 2)
            << silence << " " << start << " " << hold;
        EXPECT_LT(drive.turned - turned, 4.5) << silence << " " << start << " " << hold;
      }
    }
  }
}

}  // namespace
}  // namespace fairway::test
