// Plans through via points, exact or with a tolerance.

#include "expectations.h"

namespace fairway::test {
namespace {

// A car along 30 m of a sine, whose length is 31.8 m, with a via point every `step` metres.
Query AlongASine(double step, double noise) {
  Query query = DiscQuery(0.3, {{}, std::atan(0.5)}, {{30, 2 * std::sin(7.5)}});
  query.profile.max_curvature = 0.7;
  Random random(1);
  for (int i = 1; i * step < 29.9; ++i) {
    query.mission.via.push_back(
        {i * step + random.Normal(noise), 2 * std::sin(i * step / 4) + random.Normal(noise)});
  }
  return query;
}

TEST(Via, ANoisyTrackIsDrivenAtFullSpeed) {
  for (const double step : {0.2, 0.01}) {
    Query query = AlongASine(step, 0.02);
    query.mission.via_tolerance = 0.1;
    const Trajectory trajectory = Planned({}, query);
    EXPECT_NEAR(trajectory.length, 31.8, 0.1);
    EXPECT_NEAR(trajectory.duration, trajectory.length + 1, 1e-3);
  }
}

TEST(Via, ExactPointsCloserThanTheTurningRadiusCauseNoLoop) {
  EXPECT_NEAR(Planned({}, AlongASine(0.1, 0)).length, 31.8, 0.1);
}

TEST(Via, ACartWeavesThroughPointsCloserThanItsSize) {
  Query query = DiscQuery(0.3, {{}, 0}, {{2, 0}});
  for (int i = 1; i < 10; ++i) query.mission.via.push_back({0.2 * i, i % 2 == 0 ? 0.02 : -0.02});
  EXPECT_LT(Planned({}, query).length, 2.1);
}

TEST(Via, TheHeadingAtOnePointAllowsForTheNext) {
  // The points are on two circles of 1.1 times the turning radius, which make an S.
  Query query = DiscQuery(0.3, {{}, 0}, {{2.2, 2.2}, 0});
  query.profile.max_curvature = 1;
  query.mission.via = {Vec2{0, 1.1} + 1.1 * Direction(-0.3), Vec2{2.2, 1.1} + 1.1 * Direction(2.2)};
  EXPECT_NEAR(Planned({}, query).length, 1.1 * kPi, 0.05);
}

TEST(Via, AnObstacleOnAPointIsPassedOnlyWithATolerance) {
  const Map map{.obstacles = {Disc({10, 0.1}, 0.2, "cone")}};
  Query query = DiscQuery(0.3, {{}, 0}, {{10, 6}});
  query.mission.via = {{5, 0}, {10, 0}, {15, 0}};
  EXPECT_TRUE(Says(Answer(map, query).message, "via point 1"));
  query.mission.via_tolerance = 0.3;
  EXPECT_TRUE(Says(Answer(map, query).message, "no room within via_tolerance"));
  query.mission.via_tolerance = 0.6;
  EXPECT_LT(Planned(map, query).length, 23);
}

TEST(Via, ATrackThatDoublesBackIsFollowedInOrder) {
  Query query = DiscQuery(0.3, {{}, 0}, {{12, 0}});
  query.mission.via = {{8, 0}, {3, 0}};
  query.mission.via_tolerance = 0.2;
  query.mission.may_stop_to_turn = true;
  EXPECT_NEAR(Planned({}, query).length, 22, 1);
}

TEST(Via, AVehicleThatMayStopTurnsAtTheEndOfADeadEnd) {
  const Map map{.boundary = Rectangle({-2, -2}, {6, 2}),
                .obstacles = {Block({2, 0.33}, {6, 2}), Block({2, -2}, {6, -0.33})}};
  Query query = DiscQuery(0.3, {{}, 0}, {{-1, 0}});
  query.mission.via = {{5.5, 0}};
  EXPECT_EQ(Answer(map, query).outcome, Outcome::kNotFound);
  query.mission.may_stop_to_turn = true;
  const Trajectory trajectory = Planned(map, query);
  EXPECT_NEAR(trajectory.length, 12, 0.05);
  EXPECT_EQ(StopsOf(trajectory), 1);
}

}  // namespace
}  // namespace fairway::test
