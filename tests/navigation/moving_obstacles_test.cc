// Obstacles that move, in a plan and in a drive.

#include "expectations.h"
#include "test_drive.h"

namespace fairway::test {
namespace {

Obstacle Walker(Vec2 at, Vec2 velocity, std::string id = "walker") {
  return {std::move(id), Circle{at, 0.3}, velocity};
}

Query Errand() { return DiscQuery(0.3, {{}, 0}, {{12, 0}}); }

// The least gap between the vehicle and a walker who does as predicted.
double LeastGap(const Trajectory& trajectory, const Obstacle& walker) {
  double least = kInfinity;
  for (const TrajectoryPoint& point : trajectory.points) {
    const Vec2 there = std::get<Circle>(walker.shape).center + point.time * walker.velocity;
    least = std::min(least, Distance(point.position, there) - 0.6);
  }
  return least;
}

TEST(MovingObstaclesInAPlan, SlowsTheVehicleForAWalkerWhoCrosses) {
  const Obstacle walker = Walker({6, -6.5}, {0, 1});
  const Trajectory trajectory = Planned({.obstacles = {walker}}, Errand());
  EXPECT_NEAR(trajectory.length, 12, 1e-9);
  EXPECT_GT(trajectory.duration, 13.5);
  EXPECT_GT(LeastGap(trajectory, walker), 0.1);
}

TEST(MovingObstaclesInAPlan, CostsNothingWhenTheWalkerHasPassed) {
  EXPECT_NEAR(Planned({.obstacles = {Walker({6, 0}, {0, 1})}}, Errand()).duration, 13, 1e-9);
}

TEST(MovingObstaclesInAPlan, GoesRoundAWalkerWhoComesHeadOn) {
  const Obstacle walker = Walker({11, 0}, {-0.5, 0});
  EXPECT_GT(LeastGap(Planned({.obstacles = {walker}}, Errand()), walker), 0);
}

TEST(MovingObstaclesInAPlan, ALongBodyWaitsBeforeItTurnsOnTheSpot) {
  const Vec2 from{-1, 0.9};
  const Obstacle ball{"ball", Circle{from, 0.1}, {1, 0}};
  const Footprint body{.outline = Rectangle({-1, -0.2}, {1, 0.2}).points};
  for (const Endpoint& goal : {Endpoint{{0, 10}}, Endpoint{{}, kPi / 2}}) {
    // Bends are so slow that turning on the spot is quicker.
    const Query query{.profile = {.footprint = body, .max_lateral_acceleration = 0.01},
                      .start = {{}, 0},
                      .mission = {.goal = goal}};
    const std::vector<TrajectoryPoint> points = Planned({.obstacles = {ball}}, query).points;
    EXPECT_NEAR(points.back().heading, kPi / 2, 1e-6);
    for (size_t i = 1; i < points.size(); ++i) {
      const TrajectoryPoint& a = points[i - 1];
      const TrajectoryPoint& b = points[i];
      EXPECT_LE(std::abs(b.heading - a.heading), b.time - a.time + 1e-6);
      for (int step = 0; step <= 50; ++step) {
        const double share = step / 50.0;
        const Map then{
            .obstacles = {Disc(from + std::lerp(a.time, b.time, share) * ball.velocity, 0.1)}};
        const Pose pose{Lerp(a.position, b.position, share),
                        std::lerp(a.heading, b.heading, share)};
        ASSERT_GT(TrueClearance(then, body, pose), 0) << a.time;
      }
    }
  }
}

TEST(MovingObstaclesInADrive, ASlowWalkerIsPassedOnOneSide) {
  TestDrive drive(Errand(), {}, {.noise = 0.003});
  drive.hidden = {Walker({3, 0}, {0.1, 0})};
  double left = 0;
  double right = 0;
  while (drive.Step().state != DriveState::kArrived) {
    ASSERT_LT(drive.time, 25);
    left = std::max(left, drive.pose.position.y);
    right = std::max(right, -drive.pose.position.y);
  }
  EXPECT_GT(drive.least_gap, 0);
  EXPECT_LT(std::min(left, right), 0.1);
}

TEST(MovingObstaclesInADrive, TheVehicleWaitsInAnAisleBehindAWalker) {
  TestDrive drive(Errand(), {.boundary = Rectangle({-1, -0.5}, {20, 0.5})});
  drive.hidden = {Walker({2, 0}, {0.4, 0})};
  ASSERT_TRUE(drive.RunUntil(DriveState::kArrived, 45));
  EXPECT_GT(drive.least_gap, 0.05);
}

TEST(MovingObstaclesInADrive, TheVehicleLooksAgainAtTheEndOfATurnOnTheSpot) {
  TestDrive drive(DiscQuery(0.3, {{}, 3}, {{12, 0}}), {});
  drive.Run(2.9);
  drive.hidden = {Walker({0.9, -1.5}, {0, 1.2})};
  ASSERT_TRUE(drive.RunUntil(DriveState::kArrived, 20));
  EXPECT_GT(drive.least_gap, 0);
}

TEST(MovingObstaclesInADrive, AMapsOwnObstacleMovesOnAndIsWaitedFor) {
  TestDrive drive(Errand(), {.boundary = Rectangle({-1, -0.5}, {20, 0.5}),
                             .obstacles = {Walker({0.7, 0}, {0, 0.1})}});
  drive.Run(1);
  EXPECT_EQ(drive.guidance.message, "waiting for something that moves");
  EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 30));
}

TEST(MovingObstaclesInADrive, NoWalkerOfARandomCrowdIsDrivenInto) {
  for (int seed = 0; seed < 8; ++seed) {
    Random random(seed);
    Query query = Errand();
    query.profile.command_latency = 0.1;
    if (seed % 2 == 1) query.profile.max_curvature = 1;
    if (seed % 4 >= 2) query.profile.footprint = CartBody();
    TestDrive drive(query, {});
    for (int i = 0; i < 8; ++i) {
      const Vec2 velocity = random.Uniform(0.3, 1.5) * Direction(random.Angle());
      const double meeting = random.Uniform(3, 11);
      drive.hidden.push_back(
          Walker(Vec2{meeting, 0} - meeting * velocity, velocity, std::to_string(i)));
    }
    EXPECT_TRUE(drive.RunUntil(DriveState::kArrived, 60)) << seed;
    EXPECT_GT(drive.least_gap, 0) << seed;
  }
}

}  // namespace
}  // namespace fairway::test
