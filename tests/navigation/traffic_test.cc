// Many vehicles on one floor.

#include "fleet_scenes.h"

namespace fairway::test {
namespace {

TEST(Traffic, AVehicleAloneIsNoSlower) {
  std::vector<double> times;
  for (const bool has_control : {false, true}) {
    TestFleet fleet(TwoRooms(4), has_control);
    fleet.Add(Cart(), {{-4, 2}, 2}, Vec2{8, -2});
    ASSERT_TRUE(fleet.RunUntilDone(30));
    times.push_back(fleet.time);
  }
  EXPECT_EQ(times[0], times[1]);
}

TEST(Traffic, TwoPassWhereThereIsRoomForBoth) {
  TestFleet fleet({.boundary = Rectangle({-1, -1}, {21, 1})});
  fleet.Add(Cart(), {{0, 0}, 0}, Vec2{20, 0});
  fleet.Add(Cart(), {{20, 0}, kPi}, Vec2{0, 0});
  ExpectAllDone(fleet, 24);
}

TEST(Traffic, TheyTakeTurnsInALaneAndSayWhoTheyWaitFor) {
  TestFleet fleet(TwoRooms(10));
  fleet.Add(Cart(), {{-2, 0}, 0}, Vec2{14, -2});
  fleet.Add(Cart(), {{14, 2}, kPi}, Vec2{-4, 2});
  fleet.Add(Cart(), {{-3.5, 0}, 0}, Vec2{12, -2});
  fleet.Run(8);
  EXPECT_EQ(fleet.vehicles[1].guidance.state, DriveState::kDriving);
  EXPECT_FALSE(fleet.vehicles[1].guidance.waiting_for.empty());
  EXPECT_TRUE(Says(fleet.vehicles[1].guidance.message, "giving way to"));
  EXPECT_GT(fleet.vehicles[2].pose.position.x, 1) << "it follows in the convoy";
  ExpectAllDone(fleet, 30);
}

TEST(Traffic, TheyExchangePlacesByABay) {
  TestFleet fleet({.boundary = Rectangle({-6, -0.55}, {6, 1.8}),
                   .obstacles = {Block({-6, 0.55}, {-0.55, 1.8}), Block({0.55, 0.55}, {6, 1.8})}});
  fleet.Add(Cart(), {{-5, 0}, 0}, Vec2{5, 0});
  fleet.Add(Cart(), {{5, 0}, kPi}, Vec2{-5, 0});
  ExpectAllDone(fleet, 30);
}

TEST(Traffic, OneWaitsShortOfAGoalThatWouldShutAnotherIn) {
  TestFleet fleet(TwoRooms(1));
  fleet.Add(Cart(), {{-1.5, 0}, 0}, Vec2{0.5, 0});
  fleet.Add(Cart(), {{-5, 2}, 0}, Vec2{5, 0});
  ExpectAllDone(fleet, 20);
}

TEST(Traffic, OnlyAVehicleThatMakesWayIsMovedAndItGoesBack) {
  for (const bool makes_way : {true, false}) {
    TestFleet fleet(TwoRooms(1));
    TestDrive& idle = fleet.Add(Cart(), {{0.5, 0}, 1}, std::nullopt, makes_way);
    const TestDrive& busy = fleet.Add(Cart(), {{-5, 2}, 0}, Vec2{5, 0});
    fleet.Run(25);
    EXPECT_EQ(idle.guidance.state, DriveState::kIdle);
    EXPECT_LT(Distance(idle.pose.position, {0.5, 0}), 0.1);
    EXPECT_NEAR(idle.pose.heading - 1, std::round((idle.pose.heading - 1) / (2 * kPi)) * 2 * kPi,
                0.1);
    EXPECT_EQ(idle.driven > 0, makes_way);
    if (!makes_way) {
      EXPECT_EQ(busy.guidance.state, DriveState::kBlocked);
      EXPECT_EQ(busy.guidance.waiting_for, std::vector<std::string>{"0"});
      EXPECT_TRUE(Says(busy.guidance.message, "vehicle \"0\"")) << busy.guidance.message;
      fleet.Send(0, {5, 2});
    }
    ExpectAllDone(fleet, 20);
  }
}

TEST(Traffic, ASilentVehicleKeepsItsSpaceUntilItIsRemoved) {
  TestFleet fleet(TwoRooms(10));
  TestDrive& first = fleet.Add(Cart(), {{-1, 0}, 0}, Vec2{14, 2});
  fleet.Add(Cart(), {{-3, 0}, 0}, Vec2{14, -2});
  fleet.Run(5);
  first.is_silent = true;
  fleet.Run(60);
  EXPECT_EQ(fleet.vehicles[1].guidance.state, DriveState::kBlocked);
  EXPECT_GT(fleet.least_gap, 0.2);
  fleet.floor->Remove("0");
  first.pose.position = {14, 2};
  fleet.Run(18);
  EXPECT_EQ(fleet.vehicles[1].guidance.state, DriveState::kArrived);
}

TEST(Traffic, OthersGoRoundOneThatStalls) {
  TestFleet fleet({.boundary = Rectangle({-5, -2}, {20, 2})});
  TestDrive& first = fleet.Add(Cart(), {{0, 0}, 0}, Vec2{18, 0});
  fleet.Add(Cart(), {{-2.5, 0}, 0}, Vec2{16, 0});
  fleet.Run(4);
  first.is_stopped = true;
  fleet.Run(25);
  EXPECT_EQ(fleet.vehicles[1].guidance.state, DriveState::kArrived);
  first.is_stopped = false;
  ExpectAllDone(fleet, 22);
}

TEST(Traffic, OneThatIsSwitchedOnOrPushedIntoAnothersPathIsGoneRound) {
  for (const bool is_pushed : {false, true}) {
    TestFleet fleet({});
    fleet.Add(Cart(), {{0, 0}, 0}, Vec2{12, 0});
    TestDrive& other = fleet.Add(Cart(), {{6, is_pushed ? 1.0 : 0.0}, 0}, std::nullopt);
    other.is_silent = !is_pushed;
    fleet.Run(4.5);
    other.is_silent = false;
    other.pose.position.y = 0;
    ExpectAllDone(fleet, 13);
    EXPECT_EQ(other.driven, 0);
  }
}

TEST(Traffic, TwoThatStartInsideEachOthersMarginsBothLeave) {
  TestFleet fleet({});
  fleet.Add(Cart(), {{0, 0}, 0}, Vec2{5, -2});
  fleet.Add(Cart(), {{0, 0.72}, 0}, Vec2{5, 3});
  EXPECT_TRUE(fleet.RunUntilDone(12)) << fleet.Messages();
  EXPECT_GT(fleet.least_gap, 0.08);
}

TEST(Traffic, AMapOrAProfileMayChangeUnderWay) {
  TestFleet fleet({});
  fleet.Add(Cart(), {{0, 0}, 0}, Vec2{14, 0});
  fleet.Add(Cart(), {{14, 0}, kPi}, Vec2{0, 0});
  fleet.Run(2);
  VehicleProfile loaded = Cart();
  loaded.footprint = {0.8};
  fleet.vehicles[0].navigator.SetProfile(loaded);
  fleet.Run(1);
  const auto map = PrepareMap({.obstacles = {Disc({7, 3}, 1)}}).value();
  for (TestDrive& vehicle : fleet.vehicles) vehicle.navigator.SetMap(map);
  ExpectAllDone(fleet, 25);
  EXPECT_GT(fleet.least_gap, 0.6);
}

TEST(Traffic, AfterARestartAStoredPathIsTakenUntilItsVehicleReports) {
  TestFleet before(TwoRooms(10));
  before.Add(Cart(), {{-1, 0}, 0}, Vec2{14, 2});
  before.Run(3);
  TestFleet after(TwoRooms(10));
  after.floor->Reserve("1", Cart(), {before.vehicles[0].navigator.whereabouts()});
  const TestDrive& waiting = after.Add(Cart(), {{14, -2}, kPi}, Vec2{-4, -2});
  after.Run(20);
  EXPECT_EQ(waiting.guidance.state, DriveState::kBlocked);
  EXPECT_GT(waiting.pose.position.x, 10);
  after.Add(Cart(), {{7, 0}, 0}, Vec2{14, 2});
  ExpectAllDone(after, 35);
}

TEST(Traffic, ALidarDoesNotSeeAMateAsASecondObstacle) {
  TestFleet fleet({});
  TestDrive& seeing = fleet.Add(Cart(), {{0, 0}, 0}, Vec2{10, 0});
  const TestDrive& seen = fleet.Add(Cart(), {{10, 0}, kPi}, Vec2{0, 0});
  seeing.lidars = {{.degrees = 360}};
  while (!fleet.IsDone()) {
    seeing.hidden = {BodyOf(seen)};
    fleet.Step();
    ASSERT_LT(fleet.time, 14);
    const Perceived perceived = seeing.navigator.perceived().value_or(Perceived());
    ASSERT_TRUE(perceived.standing.empty() && perceived.moving.empty()) << fleet.time;
  }
}

TEST(Traffic, RandomFleetsNeverTouchAndAlwaysFinish) {
  for (uint64_t seed = 0; seed < 20; ++seed) {
    const FleetOutcome outcome = DriveRandomFleet(seed);
    EXPECT_GT(outcome.least_gap, 0) << seed;
    EXPECT_TRUE(outcome.is_done) << seed << ": " << outcome.messages;
  }
}

TEST(Traffic, ABodyThatCannotReverseDoesNotStepAsideWithItsNoseToAWall) {
  for (const uint64_t seed : {601, 792}) {
    const FleetOutcome outcome = DriveRandomFleet(seed);
    EXPECT_TRUE(outcome.is_done) << outcome.messages;
  }
}

TEST(Traffic, OnABusyFloorAllKeepRightRoundTheBendsOfACorridor) {
  TestFleet fleet(
      {.boundary = Rectangle({0, 0}, {26, 7}), .obstacles = {Block({0, 2.2}, {23.8, 4.8})}});
  for (int i = 0; i < 3; ++i) {
    fleet.Add(Cart(), {{13.0 - 2 * i, 0.5}, 0}, Vec2{1.0 + 2 * i, 6.5});
    fleet.Add(Cart(), {{13.0 - 2 * i, 5.3}, 0}, Vec2{1.0 + 2 * i, 1.7});
  }
  // Alone, each needs about 43 s. One group waiting for the other at the bend adds twenty.
  ExpectAllDone(fleet, 49);
}

TEST(Traffic, AVehicleThatWaitsStandsStill) {
  TestFleet fleet(TwoRooms(10));
  fleet.Add(Cart(), {{1, 0}, 0}, Vec2{14, -2}).is_stopped = true;
  const TestDrive& follower = fleet.Add(Cart(), {{-3, 1}, 0}, Vec2{14, 2});
  fleet.Run(7);
  const double turned = follower.turned;
  const double driven = follower.driven;
  fleet.Run(5);
  EXPECT_GT(driven, 1);
  EXPECT_EQ(follower.driven, driven);
  EXPECT_EQ(follower.turned, turned);
}

}  // namespace
}  // namespace fairway::test
