// A vehicle that stops by itself, and so leaves its path.

#include "fleet_scenes.h"

namespace fairway::test {
namespace {

// It takes bends fast, for its brakes.
VehicleProfile Racer() {
  VehicleProfile profile = Cart();
  profile.safety_margin = 0.06;
  profile.max_speed = profile.max_lateral_acceleration = 2;
  profile.max_acceleration = 2;
  profile.max_yaw_rate = 3;
  return profile;
}

// The first vehicle of `scene()` is stopped, or falls silent, at each moment between two times.
template <typename Scene>
void ForEachStop(double from, double to, Scene scene) {
  for (const bool is_silent : {false, true}) {
    for (int tenths = static_cast<int>(10 * from); tenths < 10 * to; tenths += 2) {
      TestFleet fleet = scene();
      fleet.Run(0.1 * tenths);
      (is_silent ? fleet.vehicles[0].is_silent : fleet.vehicles[0].is_stopped) = true;
      fleet.Run(4);
      SCOPED_TRACE(testing::Message() << "at " << tenths << (is_silent ? ", silent" : ""));
      fleet.vehicles[0].is_silent = fleet.vehicles[0].is_stopped = false;
      EXPECT_TRUE(fleet.RunUntilDone(30)) << fleet.Messages();
      EXPECT_GT(fleet.least_clearance, 0.005);
      EXPECT_GT(fleet.least_gap, 0.03);
    }
  }
}

TEST(RunOut, ItStaysOffTheOuterWallOfABend) {
  ForEachStop(2, 6, [] {
    TestFleet fleet(
        {.boundary = Rectangle({-1, -0.7}, {7.4, 8}), .obstacles = {Block({-1, 0.7}, {6, 8})}},
        /*has_traffic_control=*/false);
    fleet.Add(Racer(), {{0, 0}, 0}, Vec2{6.7, 7});
    return fleet;
  });
}

TEST(RunOut, ItStaysOffAVehicleThatStandsOutsideABend) {
  ForEachStop(2, 6, [] {
    TestFleet fleet({.obstacles = {Block({-1, 0.7}, {6, 8})}});
    fleet.Add(Racer(), {{0, 0}, 0}, Vec2{6.7, 7});
    fleet.Add(Cart(), {{7.3, 0.6}, 0}, std::nullopt);
    return fleet;
  });
}

TEST(RunOut, ACarThatIsTurnedBackAndThenFallsSilentStaysOffTheWalls) {
  VehicleProfile car = Cart();
  car.footprint = {.outline = Rectangle({-0.35, -0.25}, {0.4, 0.25}).points};
  car.max_curvature = 1.5;
  car.max_speed = 1.2;
  car.can_reverse = true;
  for (const double width : {1.2, 1.5, 1.8}) {
    for (int tenths = 1; tenths < 8; ++tenths) {
      TestFleet fleet({.boundary = Rectangle({-2, -width / 2}, {20, width / 2})},
                      /*has_traffic_control=*/false);
      TestDrive& drive = fleet.Add(car, {}, Vec2{18, 0}, false, {.noise = 0.003, .plan_delay = 1});
      fleet.Run(4);
      drive.navigator.SetMission(Mission{.goal = {{0, 0}, kPi}});
      fleet.Run(0.1 * tenths);
      drive.is_silent = true;
      fleet.Run(3);
      EXPECT_GT(fleet.least_clearance, 0.02) << width << " " << tenths;
    }
  }
}

TEST(RunOut, OthersGoRoundWhereASilentVehicleMayHaveRunOutTo) {
  for (int tenths = 30; tenths < 46; tenths += 2) {
    TestFleet fleet({.obstacles = {Block({-1, 0.7}, {6, 8})}});
    TestDrive& silent = fleet.Add(Racer(), {{0, 0}, 0}, Vec2{6.7, 7});
    const TestDrive& other = fleet.Add(Cart(), {{7.5, -8}, kPi / 2}, Vec2{7.5, 9});
    fleet.Run(0.1 * tenths);
    silent.is_silent = true;
    fleet.Run(22);
    EXPECT_EQ(other.guidance.state, DriveState::kArrived) << tenths << other.guidance.message;
    EXPECT_GT(fleet.least_gap, 0.1) << tenths;
  }
}

TEST(RunOut, APathThatNeverReachesAVehicleDoesNotFreeTheGroundThatItDrivesOn) {
  for (const double lateness : {0.0, 3.0}) {
    TestFleet fleet({});
    TestDrive& lost = fleet.Add(Racer(), {{0, 0}, 0}, Vec2{20, 0});
    fleet.Add(Cart(), {{-9, -9}, 0}, std::nullopt);
    fleet.Run(3);
    lost.is_silent = true;
    lost.navigator.SetMission(Mission{.goal = {{5, 20}}});
    const std::optional<PlanTask> task = lost.navigator.TakePlanTask();
    ASSERT_TRUE(task);
    fleet.Run(lateness);
    lost.navigator.Deliver(task->ticket, task->run({}));
    fleet.Run(4);
    const Vec2 there = lost.pose.position;
    fleet.Add(Cart(), {there + Vec2{0.5, -3}, kPi / 2}, there + Vec2{0.3, -0.4});
    fleet.Run(10);
    EXPECT_GT(fleet.least_gap, 0.1) << lateness;
  }
}

TEST(RunOut, AfterARestartTheGroundOutsideAStoredBendIsKeptFree) {
  TestFleet fleet({.obstacles = {Block({-1, 0.7}, {6, 8})}});
  Query query = CartTo({{6.7, 7}});
  query.profile = Racer();
  const Map corner{.obstacles = {Block({-1, 0.7}, {6, 8})}};
  fleet.floor->Reserve("away", Racer(), {PosesAlong(Planned(corner, query), Racer())});
  const TestDrive& other = fleet.Add(Cart(), {{7.9, -8}, kPi / 2}, Vec2{7.9, 9});
  fleet.Run(9.5);
  EXPECT_GT(other.pose.position.x, 8.1) << "the stored path itself leaves it room";
  ExpectAllDone(fleet, 12);
}

}  // namespace
}  // namespace fairway::test
