// Speed profiles.

#include "expectations.h"
#include "fairway/planner/motion/speed_profile.h"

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

}  // namespace
}  // namespace fairway::test
