// Driving by lidar.

#include "expectations.h"
#include "test_drive.h"

namespace fairway::test {
namespace {

Map Aisle(double half_width) {
  return {.boundary = Rectangle({-1, -half_width}, {13, half_width})};
}

class Scanning : public TestDrive {
 public:
  Scanning(const Query& query, Map known, std::vector<Obstacle> unknown = {}, TestLidar lidar = {})
      : TestDrive(query, std::move(known),
                  {.noise = 0.005, .flaws = {.speed_lag = 0.1, .turn_lag = 0.1}}) {
    hidden = std::move(unknown);
    lidars = {std::move(lidar)};
  }

  std::vector<Obstacle> outlines() const { return navigator.perceived().value().standing; }
  // From a place to the nearest outline.
  double DistanceToOutlines(Vec2 place) const {
    return TrueClearance({.obstacles = outlines()}, {}, {place});
  }
};

TEST(Scans, GiveAWallAsAFewLinesInItsPlaceFromAnyMount) {
  for (const TestLidar& lidar :
       {TestLidar{}, TestLidar{.degrees = 360, .mount = {{0.1, -0.1}, 2.5}},
        TestLidar{.degrees = 180, .mount = {{0.2, 0}, 0.4}, .is_upside_down = true}}) {
    Scanning drive(CartTo({{4, 0}}), {}, {Wall({{1, 1.5}, {5, 1.5}})}, lidar);
    ASSERT_TRUE(drive.RunUntil(DriveState::kArrived, 8));
    EXPECT_LE(drive.outlines().size(), 6);
    for (int i = 0; i < 40; ++i)
      ASSERT_LT(drive.DistanceToOutlines({1.05 + 0.1 * i, 1.5}), 0.035) << i;
    for (int i = 0; i <= 60; ++i) ASSERT_GT(drive.DistanceToOutlines({0.1 * i, 1.3}), 0.16) << i;
  }
}

TEST(Scans, SeeAPoleOfTwoCentimetresThroughDustAndDropOuts) {
  Scanning drive(CartTo({{12, 0}}), Aisle(2), {Disc({6, 0}, 0.01)},
                 {.dust = 0.005, .dropouts = 0.05});
  ASSERT_TRUE(drive.RunUntil(DriveState::kArrived, 15));
  EXPECT_GT(drive.least_clearance, 0.1);
  EXPECT_LE(drive.plans.size(), 4);
}

TEST(Scans, LeaveADoorWithEightCentimetresToSpareOpen) {
  Query query = CartTo({{12, -1}});
  query.start.position.y = 1.5;
  const std::vector<Obstacle> wall = {Block({6, 0.48}, {6.2, 3}), Block({6, -3}, {6.2, -0.48})};
  Scanning unknown(query, Aisle(3), wall);
  ASSERT_TRUE(unknown.RunUntil(DriveState::kArrived, 17));
  EXPECT_GT(unknown.least_clearance, 0.1);

  Scanning known(query, {Aisle(3).boundary, wall});
  known.flaws.jump = 0.04;
  ASSERT_TRUE(known.RunUntil(DriveState::kArrived, 17));
  EXPECT_EQ(known.plans.size(), 1);
  EXPECT_TRUE(known.outlines().empty());
}

TEST(Scans, NeitherClearTheMapNorSeeTheVehicleItself) {
  Map map = Aisle(3);
  map.obstacles = {{"glass", Polyline{{{6, -3}, {6, 1.5}}}}};
  Scanning drive(CartTo({{12, 0}}), map);
  // A mast behind the scanner.
  while (drive.time < 16 && drive.guidance.state != DriveState::kArrived) {
    drive.hidden = {Disc(drive.pose.position + 0.2 * Direction(drive.pose.heading + 2), 0.03)};
    drive.Step();
  }
  EXPECT_EQ(drive.guidance.state, DriveState::kArrived);
  EXPECT_EQ(drive.plans.size(), 1);
  EXPECT_GT(drive.driven, 12.5);
}

TEST(Scans, GiveAWalkerAVelocityAndNoTrail) {
  for (const Vec2 velocity : {Vec2{0, 1}, Vec2{1.2, 0}, Vec2{-0.5, 0.3}}) {
    Scanning drive(CartTo({}), {}, {{"walker", Circle{{4, -1}, 0.25}, velocity}});
    drive.Run(2);
    const Perceived perceived = drive.navigator.perceived().value();
    ASSERT_EQ(perceived.moving.size(), 1);
    EXPECT_LT(Distance(perceived.moving[0].velocity, velocity), 0.15);
    EXPECT_TRUE(perceived.standing.empty());
  }
}

TEST(Scans, LetTheVehicleGiveWayToWalkers) {
  for (int seed = 0; seed < 4; ++seed) {
    Random random(seed);
    Scanning drive(CartTo({{12, 0}}), {}, {}, {.degrees = 360});
    for (int i = 0; i < 4; ++i) {
      const Vec2 velocity = random.Uniform(0.5, 1.4) * Direction(random.Angle());
      const double meeting = random.Uniform(4, 11);
      drive.hidden.push_back(
          {std::to_string(i), Circle{Vec2{meeting - 1, 0} - meeting * velocity, 0.25}, velocity});
    }
    EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 40)) << seed;
    EXPECT_GT(drive.least_gap, 0) << seed;
  }
}

TEST(Scans, WorkBesideDetections) {
  Scanning drive(CartTo({{12, 0}}), Aisle(2), {Block({4, -2}, {4.5, 0.5})});
  drive.Step({Block({8, -0.5}, {8.5, 2}, "overhang")});
  while (drive.pose.position.x < 8.25) ASSERT_LT(drive.Step().command->valid_until, 15);
  EXPECT_LT(drive.pose.position.y, -0.85);
  EXPECT_GT(drive.least_clearance, 0.08);
  EXPECT_EQ(drive.navigator.detection_count(), 1);
}

TEST(Scans, BlockWhileAPalletStandsAndNoLonger) {
  Scanning drive(CartTo({{12, 0}}), Aisle(0.8), {Disc({5, 0}, 0.6)});
  drive.Run(5);
  EXPECT_EQ(drive.guidance.state, DriveState::kBlocked);
  drive.hidden.clear();
  EXPECT_TRUE(drive.RunUntil(DriveState::kDriving, 1));
  EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 15));
}

TEST(Scans, RememberADeadEndAndSaySoWhenShutIn) {
  Scanning cup(CartTo({{14, 0}}), {}, {Wall({{3, 3}, {9, 3}, {9, -3}, {3, -3}})},
               {.degrees = 180, .reach = 4});
  ASSERT_TRUE(cup.RunUntil(DriveState::kArrived, 60));
  EXPECT_LT(cup.driven, 34);

  Scanning room(CartTo({{14, 0}}), {}, {Wall({{-2, 2}, {9, 2}, {9, -2}, {-2, -2}, {-2, 2}})},
                {.reach = 4});
  room.Run(60);
  const double driven = room.driven;
  room.Run(20);
  EXPECT_EQ(room.guidance.state, DriveState::kBlocked);
  EXPECT_EQ(room.driven, driven);
  EXPECT_GT(room.least_clearance, 0.05);
}

TEST(Scans, DoubtADoorThatWasShutWhenItWasLastSeen) {
  Scanning drive(CartTo({{11, 0}}), Aisle(0.8), {Wall({{1, -0.8}, {1, 0.8}})}, {.reach = 3});
  drive.pose.position.x = 3;
  drive.pose.heading = kPi;
  ASSERT_TRUE(drive.RunUntil(DriveState::kArrived, 15));
  drive.hidden.clear();
  ASSERT_LT(drive.DistanceToOutlines({1, 0}), 0.05);
  drive.navigator.SetMission(Mission{.goal = {{0, 0}}});
  while (drive.Step().state != DriveState::kArrived) {
    ASSERT_NE(drive.guidance.state, DriveState::kBlocked);
    ASSERT_LT(drive.time, 32);
  }
}

TEST(Scans, ThatStopOrHoldNoReadingsStopTheVehicle) {
  for (const bool has_stopped : {true, false}) {
    Scanning drive(CartTo({{12, 0}}), Aisle(2), {}, {.id = "front"});
    drive.lidars.push_back({.id = "back", .mount = {{}, kPi}});
    drive.Run(3);
    drive.lidars[0].dropouts = 1;
    if (has_stopped) drive.lidars.erase(drive.lidars.begin());
    drive.Run(2.5);
    EXPECT_EQ(drive.guidance.state, DriveState::kBlocked);
    EXPECT_TRUE(Says(drive.guidance.message, "scanner \"front\" has had no reading"))
        << drive.guidance.message;
    EXPECT_LT(drive.speed, 0.01);
    drive.lidars = {{.id = "front"}, {.id = "back", .mount = {{}, kPi}}};
    EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 12));
  }
}

TEST(Scans, SlowTheVehicleWhereTheyDoNotLook) {
  Query query = CartTo({{-5, 0}, 0});
  query.profile.can_reverse = true;
  query.profile.max_curvature = 0.2;
  for (const double degrees : {180.0, 360.0}) {
    Scanning drive(query, {}, {}, {.degrees = degrees});
    drive.Run(3);
    EXPECT_NEAR(drive.speed, degrees == 360 ? -1 : -0.3, 0.02);
  }
}

TEST(Scans, AreRestoredAndForgotten) {
  Scanning first(CartTo({}), {}, {Wall({{3, -2}, {3, 2}})}, {.id = "front"});
  first.Run(1);
  TestDrive second(CartTo({{6, 0}}), {});
  second.navigator.RestoreScans(first.navigator.scan_memory());
  EXPECT_GT(second.Step().plan->trajectory.length, 7.5);
  EXPECT_TRUE(Says(second.guidance.message, "scanner \"front\"")) << second.guidance.message;
  EXPECT_EQ(second.guidance.command->yaw_rate, 0);
  second.navigator.ForgetScans();
  EXPECT_TRUE(second.navigator.perceived()->standing.empty());
  EXPECT_TRUE(second.RunUntil(DriveState::kArrived, 12));
}

TEST(Scans, TheFurthestAreForgottenFirst) {
  ScanMemory memory;
  for (int row = 1; row <= 200; ++row)
    memory.outlines.push_back(Wall({{0, 1.0 * row}, {40, 1.0 * row}}));
  Navigator navigator(CartTo({}).profile, EmptyMap());
  navigator.RestoreScans(memory);
  const Map kept{.obstacles = navigator.scan_memory().outlines};
  EXPECT_LT(TrueClearance(kept, {}, {{20.5, 100}}), 0.01);
  EXPECT_GT(TrueClearance(kept, {}, {{20.5, 150}}), 20);
}

}  // namespace
}  // namespace fairway::test
