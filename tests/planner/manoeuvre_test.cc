// Plans that weigh turns on the spot, stops and reversing by their time, and that dock.

#include "expectations.h"

namespace fairway::test {
namespace {

Query BodyQuery(Vec2 low, Vec2 high, Endpoint start, Endpoint goal) {
  return {.profile = {.footprint = {.outline = Rectangle(low, high).points},
                      .safety_margin = 0.03,
                      .max_yaw_rate = 1},
          .start = start,
          .mission = {.goal = goal}};
}

// Two aisles, each 1.2 m wide, that cross at the origin.
Map Crossing() {
  Map map{.boundary = Rectangle({-6, -6}, {6, 6})};
  for (const Vec2 corner : Rectangle({-1, -1}, {1, 1}).points)
    map.obstacles.push_back(Block(0.6 * corner, 6 * corner));
  return map;
}

TEST(Manoeuvre, ADifferentialDriveBacksUpWithoutTurning) {
  Query query = DiscQuery(0.3, {{}, 0}, {{-0.5, 0}, 0});
  query.profile.can_reverse = true;
  const Trajectory trajectory = Planned({}, query);
  EXPECT_NEAR(trajectory.duration, 2 * std::sqrt(0.5), 1e-9);
  EXPECT_TRUE(trajectory.segments.front().reverse);
}

TEST(Manoeuvre, ItTurnsRoundInsteadWhenReversingIsSlow) {
  Query query = DiscQuery(0.3, {{}, 0}, {{-20, 0}, 0});
  query.profile.can_reverse = true;
  query.profile.max_reverse_speed = 0.2;
  EXPECT_NEAR(Planned({}, query).duration, 21 + 2 * kPi, 1e-9);
}

TEST(Manoeuvre, ACarReversesAShortWaySlowlyAndDrivesALongOneForwards) {
  Query query = DiscQuery(0.5, {{}, 0}, {{-2, 0}, 0});
  query.profile = {.footprint = {0.5}, .max_curvature = 0.3, .max_speed = 5, .can_reverse = true};
  query.profile.max_reverse_speed = 1;
  EXPECT_NEAR(Planned({}, query).duration, 3, 1e-6);
  query.mission.goal.position = {-100, 0};
  EXPECT_LT(Planned({}, query).duration, 40);
}

TEST(Manoeuvre, ARectangleThatCannotTurnBesideAWallEdgesAwayFromIt) {
  const Query query = BodyQuery({-0.4, -0.28}, {0.4, 0.28}, {{0, 0.345}, 0}, {{4, 3}});
  EXPECT_LT(Planned({.boundary = Rectangle({-8, 0}, {6, 5})}, query).length, 6);
}

TEST(Manoeuvre, ABodyTurnsRoundWhereThereIsJustRoomAndOnlyIfItMayStop) {
  Query query = BodyQuery({-0.68, -0.42}, {0.68, 0.42}, {{-4.1, 0}, 0}, {{-4.1, 0}, kPi});
  EXPECT_EQ(Answer(Crossing(), query).message,
            "no way was found for a vehicle 0.84 m wide that turns on the spot only at the ends, "
            "without may_stop_to_turn, and cannot reverse");
  query.mission.may_stop_to_turn = true;
  const Trajectory trajectory = Planned(Crossing(), query);
  EXPECT_NEAR(trajectory.length, 8.2, 0.1);
  EXPECT_EQ(StopsOf(trajectory), 1);
}

TEST(Manoeuvre, AForkliftTurnsOnceToBackIntoASlot) {
  const Map map{.boundary = Rectangle({-10, -1.5}, {10, 3.5}),
                .obstacles = {Block({-10, -1.5}, {-0.7, 0}), Block({0.7, -1.5}, {10, 0})}};
  Query query = BodyQuery({-1.3, -0.55}, {1.9, 0.55}, {{-7, 1.75}, 0}, {{}, kPi / 2});
  query.profile.can_reverse = true;
  query.mission.may_stop_to_turn = true;
  EXPECT_LE(StopsOf(Planned(map, query)), 2);
}

TEST(Manoeuvre, ABodyGoesRoundADogLegThatOnlyADiscOfItsWidthFits) {
  const Map map{.boundary = Rectangle({-15, -10}, {15, 14}),
                .obstacles = {Block({-1, -10}, {0.25, -0.25}), Block({-1, 0.25}, {-0.25, 9}),
                              Block({0.25, -10}, {1, 1.5}), Block({-0.25, 2}, {1, 9})}};
  Query query = BodyQuery({-0.2, -0.2}, {1.2, 0.2}, {{-8, 0}, 0}, {{8, 1.75}, 0});
  query.profile.max_curvature = 1;
  query.profile.can_reverse = true;
  EXPECT_NEAR(Planned(map, query).length, 25, 1.5);
}

TEST(Manoeuvre, AGoalJustBeyondTheBrakingDistanceIsBrakedFor) {
  Query query = DiscQuery(0.3, {{}, 0}, {{0.52, 0.01}});
  query.start_speed = 1;
  EXPECT_LT(Planned({}, query).length, 0.53);
}

TEST(Manoeuvre, TurnsOnTheSpotAndBendsKeepTheYawAcceleration) {
  Query query = DiscQuery(0.3, {{}, kPi / 2}, {{10, 0}});
  query.profile.max_yaw_acceleration = 0.25;
  EXPECT_NEAR(Planned({}, query).duration, 11 + 2 * std::sqrt(2 * kPi), 1e-9);
  const Map map{.obstacles = {Wall({{5, -3}, {5, 3}})}};
  const double slowed = Planned(map, query).duration;
  query.profile.max_yaw_acceleration.reset();
  EXPECT_GT(slowed, Planned(map, query).duration + 3);
}

TEST(Approach, IsStraightFromWhereverTheVehicleComes) {
  Query query = BodyQuery({-0.15, -0.23}, {0.45, 0.23}, {{0, 2}, 0}, {{}, 0});
  query.mission.approach_distance = 0.8;
  const Trajectory trajectory = Planned({}, query);
  EXPECT_LT(trajectory.length, 4);
  EXPECT_NEAR(trajectory.segments.back().curve.front().x, -0.8, 1e-12);
}

TEST(Approach, IsInReverseIntoABayThatOpensAhead) {
  const Map bay{.obstacles = {Wall({{1.5, 0.5}, {-0.6, 0.5}, {-0.6, -0.5}, {1.5, -0.5}})}};
  Query query = BodyQuery({-0.3, -0.3}, {1, 0.3}, {{6, 4}, 2}, {{}, 0});
  query.profile.max_curvature = 0.8;
  query.mission.approach_distance = 2;
  const PlanResult forwards = Answer(bay, query);
  EXPECT_EQ(forwards.outcome, Outcome::kGoalBlocked);
  EXPECT_TRUE(Says(forwards.message, "approach")) << forwards.message;
  query.profile.can_reverse = true;
  EXPECT_TRUE(Planned(bay, query).segments.back().reverse);
}

TEST(Approach, IsShorterForAVehicleThatStartsOnIt) {
  Query query = BodyQuery({-0.3, -0.3}, {1, 0.3}, {{-0.5, 0}, 0}, {{}, 0});
  query.mission.approach_distance = 2;
  EXPECT_NEAR(Planned({}, query).length, 0.5, 1e-12);
}

TEST(Approach, IsRefusedByAPublishedMethod) {
  Query query = DiscQuery(0.3, {{-5, 1}}, {{}, 0});
  query.mission.approach_distance = 1;
  query.mission.method = Method::kVoronoiBezier;
  EXPECT_TRUE(Says(Plan(EmptyMap(), query).status().ToString(), "mission.approach_distance"));
}

}  // namespace
}  // namespace fairway::test
