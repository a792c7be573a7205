// Routes that are chosen in space and time.

#include "fairway/planner/planner.h"
#include "fairway/planner/traffic/lattice.h"
#include "fleet_scenes.h"

namespace fairway::test {
namespace {

// Two aisles for one, from x = 0 to 20, at y = 0 and y = 3.
Map TwoAisles() {
  return {.boundary = Rectangle({-4, -0.55}, {24, 3.55}),
          .obstacles = {Block({0, 0.55}, {20, 2.45})}};
}

TEST(Lattice, HasAWayThroughADoorOnlyIfTheVehicleFits) {
  Random random(1);
  for (int i = 0; i < 40; ++i) {
    const Vec2 door = random.Point(1) + Vec2{5e5, 5e6};
    const double half_door = i % 2 == 0 ? 0.42 : 0.38;
    const World world(
        PrepareMap({.obstacles = {Block(door + Vec2{0, half_door}, door + Vec2{0.02, 30}),
                                  Block(door - Vec2{0, 30}, door + Vec2{0.02, -half_door})}})
            .value());
    Box window;
    window.Include(door, 3);
    Lattice lattice(world, 0.4, window);
    std::vector<int> reached = lattice.Around(door - Vec2{2, 0});
    std::vector<bool> is_seen(lattice.size());
    bool is_through = false;
    for (size_t next = 0; next < reached.size(); ++next) {
      is_through |= lattice.PositionOf(reached[next]).x > door.x + 1;
      for (int direction = 0; direction < Lattice::kDirections; ++direction) {
        const int place = reached[next] + lattice.OffsetOf(direction);
        if ((lattice.at(reached[next]).out >> direction & 1) == 0 || is_seen[place]) continue;
        is_seen[place] = true;
        reached.push_back(place);
      }
    }
    EXPECT_EQ(is_through, half_door > 0.4) << i;
  }
}

TEST(TimedRoute, OneTakesTheOtherAisleWithoutStopping) {
  TestFleet fleet(TwoAisles());
  fleet.Add(Cart(), {{-2, 0}, 0}, Vec2{23, 0});
  const TestDrive& second = fleet.Add(Cart(), {{22, 1}, kPi}, Vec2{-3, 1});
  fleet.Run(13);
  EXPECT_NEAR(second.pose.position.y, 3, 0.2);
  ExpectAllDone(fleet, 18);
}

TEST(TimedRoute, OnABusyFloorNobodySwervesAtACrossing) {
  TestFleet fleet({.obstacles = {Block({0, 0.8}, {8, 3}), Block({11.5, 0.8}, {20, 3}),
                                 Block({0, -3}, {8, -0.8}), Block({11.5, -3}, {20, -0.8})}});
  for (int i = 0; i < 5; ++i) fleet.Add(Cart(), {{2.0 * i, 20}, 0}, std::nullopt);
  const TestDrive& cart = fleet.Add(Cart(), {{1, 0}, 0}, Vec2{19, 0});
  for (fleet.Step(); fleet.time < 25 && !fleet.IsDone(); fleet.Step())
    ASSERT_NEAR(cart.pose.position.y, 0, 0.1);
  ExpectAllDone(fleet, 0);
}

TEST(TimedRoute, ItKeepsToOneWayZones) {
  Map map = TwoAisles();
  map.zones = {{.area = Rectangle({1, 2.45}, {19, 3.55}), .one_way = 0}};
  TestFleet fleet(map);
  fleet.Add(Cart(), {{-2, 0}, 0}, Vec2{23, 0});
  const TestDrive& second = fleet.Add(Cart(), {{22, 1}, kPi}, Vec2{-3, 1});
  for (fleet.Step(); fleet.time < 60 && !fleet.IsDone(); fleet.Step())
    ASSERT_LT(second.pose.position.y, 2);
  ExpectAllDone(fleet, 0);
}

TEST(TimedRoute, AnExchangeByABayIsOnePath) {
  TestFleet fleet({.boundary = Rectangle({-6, -0.55}, {6, 1.8}),
                   .obstacles = {Block({-6, 0.55}, {-0.55, 1.8}), Block({0.55, 0.55}, {6, 1.8})}});
  fleet.Add(Cart(), {{-5, 0}, 0}, Vec2{5, 0});
  fleet.Add(Cart(), {{5, 0}, kPi}, Vec2{-5, 0});
  for (fleet.Step(); fleet.time < 22 && !fleet.IsDone(); fleet.Step()) {
    for (const TestDrive& vehicle : fleet.vehicles)
      ASSERT_FALSE(Says(vehicle.guidance.message, "making way"));
  }
  ExpectAllDone(fleet, 0);
}

TEST(TimedRoute, ThoseThatPlanAtOnceStillTakeALaneInGroups) {
  TestFleet fleet({.boundary = Rectangle({-6, -3}, {15.2, 3}),
                   .obstacles = {Block({0, 0.6}, {9, 3}), Block({0, -3}, {9, -0.6})}});
  const DriveSettings late{.noise = 0.003, .plan_delay = 1};
  fleet.Add(Cart(), {{13, -2}, kPi}, Vec2{-5.3, -1}, false, late);
  fleet.Add(Cart(), {{13, 0}, kPi}, Vec2{-5.3, 1}, false, late);
  fleet.Add(Cart(), {{-4, 0}, 0}, Vec2{14.5, 1}, false, late);
  fleet.Add(Cart(), {{-4, -2}, 0}, Vec2{14.5, -1}, false, late);
  ExpectAllDone(fleet, 42);  // a second change of direction in the lane would add over ten
}

TEST(TimedRoute, ManyThatStandInEachOthersWayAllSetOffAtOnce) {
  TestFleet fleet({.boundary = Rectangle({-1, -0.55}, {40, 0.55})});
  for (int i = 0; i < 12; ++i) fleet.Add(Cart(), {{1.5 * i, 0}, 0}, Vec2{20 + 1.5 * i, 0});
  fleet.Run(0.5);
  for (const TestDrive& vehicle : fleet.vehicles)
    EXPECT_LE(vehicle.guidance.waiting_for.size(), 1) << "it waits only for the one ahead";
  ExpectAllDone(fleet, 36);
}

}  // namespace
}  // namespace fairway::test
