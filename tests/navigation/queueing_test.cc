// Vehicles that are bound for one station.

#include "fleet_scenes.h"

namespace fairway::test {
namespace {

TEST(Queueing, TheyAreServedInTheOrderInWhichTheyWereDue) {
  TestFleet fleet({});
  for (int i = 0; i < 4; ++i) fleet.Add(Cart(), {{-1.0 * i, 2.0 * i}, 0}, Vec2{12, 3});
  for (int served = 0; served < 4; ++served) {
    for (const double end = fleet.time + 20;
         fleet.vehicles[served].guidance.state != DriveState::kArrived; fleet.Step())
      ASSERT_LT(fleet.time, end) << fleet.Messages();
    fleet.Run(2);
    EXPECT_GT(fleet.vehicles[3].pose.position.x, 3) << "it has driven up to the queue";
    fleet.Send(served, {18, 2.0 * served});
  }
  ExpectAllDone(fleet, 15);
}

TEST(Queueing, ANearVehicleDoesNotWaitForAFarOneThatAskedFirst) {
  TestFleet fleet({});
  const TestDrive& far = fleet.Add(Cart(), {{-40, 0}, 0}, Vec2{0, 0});
  const TestDrive& near = fleet.Add(Cart(), {{0, 5}, -kPi / 2}, std::nullopt);
  fleet.Run(2);
  fleet.Send(1, {0, 0});
  fleet.Run(8);
  EXPECT_EQ(near.guidance.state, DriveState::kArrived);
  EXPECT_NEAR(far.speed, 1, 0.05) << "it has not even slowed";
  fleet.Send(1, {0, -5});
  ExpectAllDone(fleet, 33);
}

// A rack with an aisle for one on either side. These are dead ends, or are joined twice.
Map Aisles(bool are_dead_ends) {
  if (are_dead_ends)
    return {.boundary = Rectangle({-4, -0.55}, {40, 3}),
            .obstacles = {Block({0, 0.55}, {40, 1.9})}};
  return {.boundary = Rectangle({-4, -0.55}, {41.1, 3}),
          .obstacles = {Block({0, 0.55}, {28, 1.9}), Block({29.1, 0.55}, {40, 1.9})}};
}

TEST(Queueing, OneWaitsInAnAisleOnlyIfTheStationHasAnotherWayOut) {
  for (const bool is_dead_end : {false, true}) {
    TestFleet fleet(Aisles(is_dead_end));
    fleet.Add(Cart(), {{37, 0}, 0}, std::nullopt);
    const TestDrive& next = fleet.Add(Cart(), {{-3, 1}, 0}, Vec2{37, 0});
    fleet.Run(45);
    EXPECT_EQ(next.guidance.state, DriveState::kBlocked);
    EXPECT_EQ(next.guidance.waiting_for, std::vector<std::string>{"0"});
    EXPECT_EQ(next.pose.position.x > 30, !is_dead_end) << next.pose.position.x;
    EXPECT_EQ(next.pose.position.x < 0, is_dead_end);
    EXPECT_LE(next.plans.size(), 2) << "it does not keep replanning while it waits";
    fleet.Send(0, {-3, 2.3});
    ExpectAllDone(fleet, 100);
  }
}

TEST(Queueing, OneThatHasHadItsTurnDoesNotHoldUpTheQueue) {
  TestFleet fleet({});
  std::vector<bool> has_been(3);
  for (int i = 0; i < 3; ++i)
    fleet.Add(Cart(), {{-4.0 * i, 2.0 * i}, 0}, Vec2{3, 0}, /*makes_way=*/true);
  for (fleet.Step(); fleet.time < 60; fleet.Step()) {
    for (int i = 0; i < 3; ++i) {
      if (fleet.vehicles[i].guidance.state == DriveState::kArrived) has_been[i] = true;
    }
  }
  EXPECT_EQ(has_been, std::vector<bool>(3, true)) << fleet.Messages();
}

TEST(Queueing, NobodyWaitsBehindOneWhoseGoalAloneIsTaken) {
  TestFleet fleet({});
  fleet.Add(Cart(), {{5, 0.6}, 0}, std::nullopt);
  fleet.Add(Cart(), {{0, 1}, 0}, Vec2{5, 0});
  const TestDrive& later = fleet.Add(Cart(), {{-3, -3}, 0}, Vec2{5, -0.6});
  fleet.Run(15);
  EXPECT_EQ(fleet.vehicles[1].guidance.state, DriveState::kBlocked);
  EXPECT_EQ(later.guidance.state, DriveState::kArrived) << fleet.Messages();
}

TEST(Queueing, OneThatMakesWayIsLeftAloneUntilTheOtherIsNear) {
  TestFleet fleet({.boundary = Rectangle({-30, -3}, {8, 3}),
                   .obstacles = {Block({0, 0.55}, {2, 3}), Block({0, -3}, {2, -0.55})}});
  const TestDrive& idle = fleet.Add(Cart(), {{1, 0}, 0}, std::nullopt, /*makes_way=*/true);
  const TestDrive& comer = fleet.Add(Cart(), {{-28, 0}, 0}, Vec2{6, 2});
  fleet.Run(15);
  EXPECT_EQ(idle.driven, 0);
  EXPECT_GT(comer.driven, 13);
  ExpectAllDone(fleet, 30);
}

}  // namespace
}  // namespace fairway::test
