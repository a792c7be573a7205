// Plans for vehicles that steer, reverse or have a body.

#include "expectations.h"

namespace fairway::test {
namespace {

Query CarQuery(Endpoint start, Endpoint goal) {
  Query query = DiscQuery(0.5, start, goal);
  query.profile.max_curvature = 0.5;
  return query;
}

TEST(SteeredPlan, IsNearDubinsLengthForAUTurn) {
  const double length = Planned({}, CarQuery({{0, 0}, 0}, {{0, 10}, kPi})).length;
  EXPECT_GT(length, 2 * kPi + 6);
  EXPECT_LT(length, 1.03 * (2 * kPi + 6));
}

TEST(SteeredPlan, LoopsToAGoalJustBehind) {
  EXPECT_NEAR(Planned({}, CarQuery({{0, 0}, 0}, {{-1, 0}, 0})).length, 4 * kPi + 1.6, 0.6);
}

TEST(SteeredPlan, UsesNearlyAllOfItsSteeringRatherThanLoop) {
  // Two quarter turns at 96% of the limit.
  EXPECT_LT(Planned({}, CarQuery({{0, 0}, 0}, {{4.17, 4.17}, 0})).length, 6.7);
}

TEST(SteeredPlan, TakesALongerWayWhenTheShortestCannotBeSteered) {
  // A dog-leg that a disc fits through, and an open way round the top.
  const Map map{.boundary = Rectangle({-12, -4}, {12, 20}),
                .obstacles = {Block({-1, -4}, {1, -0.6}), Block({-1, 0.6}, {-0.2, 10}),
                              Block({1, -4}, {2, 3}), Block({-0.2, 4.2}, {2, 10})}};
  Query query = CarQuery({{-8, 0}, 0}, {{8, 3.6}, 0});
  EXPECT_GT(Planned(map, query).length, 24);
  query.profile.max_curvature.reset();
  EXPECT_LT(Planned(map, query).length, 19);
}

TEST(SteeredPlan, IsNotCalledUnreachableWithoutAProof) {
  const Map alley{.boundary = Rectangle({-5, -1}, {5, 1})};
  EXPECT_EQ(Answer(alley, CarQuery({{0, 0}, 0}, {{-3, 0}, kPi})).outcome, Outcome::kNotFound);
}

TEST(SteeredPlan, BacksUpInOneMoveWhenItCan) {
  Query query = CarQuery({{0, 0}, 0}, {{-4, 0}, 0});
  query.profile.can_reverse = true;
  const Trajectory trajectory = Planned({}, query);
  EXPECT_NEAR(trajectory.length, 4, 1e-6);
  EXPECT_LT(trajectory.points[1].speed, 0);
}

TEST(SteeredPlan, TurnsRoundInANarrowStreetInThreeMoves) {
  Query query = CarQuery({{0, -1.2}, 0}, {{0, 1.2}, kPi});
  query.profile.can_reverse = true;
  EXPECT_EQ(StopsOf(Planned({.boundary = Rectangle({-9, -2.1}, {9, 2.1})}, query)), 2);
}

TEST(SteeredPlan, ParksInAParallelSlot) {
  const Map map{.obstacles = {Block({-8, -1}, {-2.2, 1}), Block({4.9, -1}, {10, 1}),
                              Wall({{-12, -1.4}, {14, -1.4}}), Wall({{-12, 6}, {14, 6}})}};
  const Query query{.profile = {.footprint = CarBody(), .max_curvature = 0.3, .can_reverse = true},
                    .start = {{-5, 2.8}, 0},
                    .mission = {.goal = {{0, 0}, 0}}};
  EXPECT_LE(StopsOf(Planned(map, query)), 3);
}

TEST(SteeredPlan, KeepsTheSteeringRateAndTheCurvatureAtBothEnds) {
  Query query = CarQuery({{0, 0}, 0, 0.3}, {{8, -6}, -1, -0.2});
  query.profile.max_curvature_rate = 0.15;
  EXPECT_LE(Planned({}, query).certificate.max_curvature_rate.value(), 0.15 * (1 + 1e-5));
}

TEST(SteeredPlan, OvershootsAGoalThatItCannotStopAt) {
  Query query = CarQuery({{0, 0}, 0}, {{2, 0}});
  query.profile.max_speed = query.start_speed = 4;
  EXPECT_GT(Planned({}, query).length, 8);
}

TEST(BodyPlan, ACartTakesAnAisleNarrowerThanItsDiagonal) {
  const Map map{.boundary = Rectangle({-4, -3}, {10, 3}),
                .obstacles = {Block({0, -3}, {6, -0.36}), Block({0, 0.36}, {6, 3})}};
  const Query query{
      .profile = {CartBody()}, .start = {{-2, 2}, 2}, .mission = {.goal = {{8, -2}, 0}}};
  EXPECT_LE(Planned(map, query).certificate.min_clearance, 0.05);
}

TEST(BodyPlan, AWideBodyIsNotLuredByGapsThatOnlyItsOverhangFits) {
  Map fence;
  for (int i = -15; i <= 15; ++i) fence.obstacles.push_back(Disc({0, 1.0 * i}, 0.1));
  const Query query{
      .profile = {.footprint = {.outline = Rectangle({-0.2, -0.5}, {1.5, 0.5}).points},
                  .max_curvature = 1},
      .start = {{-6, 0}, 0},
      .mission = {.goal = {{6, 0}, 0}}};
  EXPECT_LT(Planned(fence, query).length, 38);
}

TEST(BodyPlan, AForkliftPutsItsForksEitherSideOfAPost) {
  const Footprint forklift{.outline = {{-1, -0.5},
                                       {1.5, -0.5},
                                       {1.5, -0.3},
                                       {0.5, -0.3},
                                       {0.5, 0.3},
                                       {1.5, 0.3},
                                       {1.5, 0.5},
                                       {-1, 0.5}}};
  const Query query{
      .profile = {forklift}, .start = {{-6, 3}, 0}, .mission = {.goal = {{-1, 0}, 0}}};
  EXPECT_LE(Planned({.obstacles = {Disc({0, 0}, 0.1)}}, query).certificate.min_clearance, 0.2);
}

TEST(SteeredPlan, DrivesStraightAlongAWallThatIsOnItsMargin) {
  const Query query{{.footprint = CartBody(), .safety_margin = 0.05}, {{}, 0}, 0, {{{8, 0}, 0}}};
  EXPECT_NEAR(Planned({.obstacles = {Block({-5, -2}, {15, -0.36})}}, query).length, 8, 1e-9);
}

TEST(SteeredPlan, TurnsAwayFromAWallThatItAlmostTouches) {
  Query query = DiscQuery(0.3, {{}, 0}, {{0, 7}});
  query.profile.safety_margin = 0.05;
  query.profile.max_curvature = 1;
  EXPECT_LT(Planned({.obstacles = {Block({-40, -2}, {40, -0.301})}}, query).length, 10);
}

TEST(SteeredPlan, LinesUpWithAnAisleThatLeavesItACentimetre) {
  Query query = DiscQuery(0.3, {{-9, 4}, 2}, {{20, -3}, -1});
  query.profile.max_curvature = 1;
  const Map map{.boundary = Rectangle({-15, -10}, {25, 10}),
                .obstacles = {Block({0, 0.31}, {3, 10}), Block({0, -10}, {3, -0.31})}};
  EXPECT_LT(Planned(map, query).length, 34);
}

TEST(SteeredPlan, DocksWithItsBumperExactlyOnTheMargin) {
  Query query{{.footprint = CarBody(), .safety_margin = 0.1}, {{}, 0.75}, 0, {{{40, 0}, 0}}};
  query.profile.max_curvature = 0.25;
  const Trajectory trajectory = Planned({.obstacles = {Block({43.86, -9}, {50, 9})}}, query);
  EXPECT_NEAR(trajectory.certificate.min_clearance, 0.1, 2e-7);
}

}  // namespace
}  // namespace fairway::test
