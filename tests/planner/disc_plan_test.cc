// Plans for discs and points, against closed forms.

#include "expectations.h"

namespace fairway::test {
namespace {

Map RoomWithADoor(double width) {
  return {.boundary = Rectangle({0, 0}, {10, 10}),
          .obstacles = {Block({4.9, -1}, {5.1, 7}), Block({4.9, 7 + width}, {5.1, 11})}};
}

TEST(DiscPlan, IsALineInTheOpen) {
  const Trajectory trajectory = Planned({}, {.mission = {.goal = {{5, 0}}}});
  EXPECT_EQ(trajectory.segments.size(), 1);
  EXPECT_NEAR(trajectory.length, 5, 1e-12);
  EXPECT_NEAR(trajectory.duration, 6, 1e-9);  // a second to speed up and one to brake
}

TEST(DiscPlan, IsWithinHalfAPercentOfTheTangentsAndArcRoundADisc) {
  const double shortest = 2 * std::sqrt(25.0 - 4) + 2 * 2 * std::asin(2.0 / 5);
  for (const Vec2 at : {Vec2{}, Vec2{4.5e5, 5.6e6}}) {
    const double length = Planned({.obstacles = {Disc(at, 1.5)}},
                                  DiscQuery(0.5, {at - Vec2{5, 0}}, {at + Vec2{5, 0}}))
                              .length;
    EXPECT_GT(length, shortest);
    EXPECT_LT(length, 1.005 * shortest);
  }
}

TEST(DiscPlan, TakesADoorWithAMillimetreToSpareAndProvesANarrowerOneShut) {
  const Query query = DiscQuery(0.3, {{1, 1}}, {{9, 1}});
  EXPECT_LT(Planned(RoomWithADoor(0.602), query).certificate.min_clearance, 0.001);
  const PlanResult shut = Answer(RoomWithADoor(0.599), query);
  EXPECT_EQ(shut.outcome, Outcome::kUnreachable);
  EXPECT_TRUE(Says(shut.message, "narrows to 0.599 m")) << shut.message;
}

TEST(DiscPlan, CountsTheMarginInAGap) {
  Query query = DiscQuery(0.3, {{1, 1}}, {{9, 1}});
  query.profile.safety_margin = 0.1;
  EXPECT_GE(Planned(RoomWithADoor(0.85), query).certificate.min_clearance, 0.1 - 1e-6);
  EXPECT_EQ(Answer(RoomWithADoor(0.75), query).outcome, Outcome::kUnreachable);
}

TEST(DiscPlan, KeepsThePreferredClearanceOnlyWhereThereIsRoom) {
  Query query = DiscQuery(0.3, {{2, 2}}, {{8, 2}});
  query.profile.preferred_clearance = 0.5;
  EXPECT_GT(Planned(RoomWithADoor(2.5), query).certificate.min_clearance, 0.42);
  EXPECT_GT(Planned(RoomWithADoor(0.8), query).certificate.min_clearance, 0.06);
}

TEST(DiscPlan, LeavesTheMarginThatItStartsIn) {
  Query query = DiscQuery(0.3, {{4.55, 2}}, {{1, 1}});
  query.profile.safety_margin = 0.2;
  EXPECT_NEAR(Planned(RoomWithADoor(2), query).certificate.min_clearance, 0.05, 0.007);
}

TEST(DiscPlan, NamesWhatBlocksAnEnd) {
  const Map map{.obstacles = {Disc({12, 4}, 0.38, "pallet-7")}};
  const PlanResult goal = Answer(map, DiscQuery(0.3, {}, {{12, 4.5}}));
  EXPECT_EQ(goal.outcome, Outcome::kGoalBlocked);
  EXPECT_TRUE(Says(goal.message, "overlaps \"pallet-7\" by 0.18 m")) << goal.message;
  EXPECT_EQ(Answer(map, DiscQuery(0.3, {{12, 4}}, {})).outcome, Outcome::kStartBlocked);
}

TEST(DiscPlan, APointDoesNotSlipBetweenCellsThatTouch) {
  const Map map{.grid = GridOf({"#..", ".#.", "..#"})};
  EXPECT_EQ(Answer(map, DiscQuery(0, {{0.5, 0.5}}, {{2.5, 2.5}})).outcome, Outcome::kUnreachable);
}

TEST(DiscPlan, WindsOutOfASpiral) {
  const Map map{.grid = GridOf(
                    {".......", ".#####.", ".#...#.", ".#.#.#.", ".#.###.", ".#.....", ".######"})};
  EXPECT_GT(Planned(map, DiscQuery(0.4, {{4.5, 3.5}}, {{0.5, 0.5}})).length, 24);
}

TEST(DiscPlan, PassesViaPointsInOrderWithoutStopping) {
  Query query = DiscQuery(0.3, {}, {{1, 0}});
  query.mission.via = {{6, 0}, {6, 6}, {3, -3}};
  const Trajectory trajectory = Planned({}, query);
  for (size_t i = 1; i + 1 < trajectory.points.size(); ++i)
    EXPECT_GT(trajectory.points[i].speed, 0);
  EXPECT_LT(trajectory.length, 1.06 * (12 + std::hypot(3, 9) + std::hypot(2, 3)));
}

TEST(DiscPlan, TurnsOnTheSpotFromRestButNotWhileMoving) {
  Query query = DiscQuery(0.3, {{}, kPi}, {{4, 0}, kPi / 2});
  const Trajectory from_rest = Planned({}, query);
  EXPECT_NEAR(from_rest.length, 4, 1e-9);
  EXPECT_NEAR(from_rest.duration, kPi + 5 + kPi / 2, 1e-6);
  query.start_speed = 1;
  EXPECT_NEAR(std::abs(Planned({}, query).segments[0].HeadingAt(0)), kPi, 1e-9);
}

TEST(DiscPlan, IsEmptyAtItsGoal) {
  const Trajectory trajectory = Planned({}, DiscQuery(0.3, {{1, 1}, 0}, {{1, 1}, 1}));
  EXPECT_TRUE(trajectory.segments.empty());
  EXPECT_DOUBLE_EQ(trajectory.duration, 1);
}

TEST(DiscPlan, GivesUpWhenCancelled) {
  const std::atomic<bool> cancelled = true;
  const PlanResult result =
      Plan(PrepareMap(RoomWithADoor(1)).value(), DiscQuery(0.3, {{1, 1}}, {{9, 1}}),
           Deadline::After(60, &cancelled))
          .value();
  EXPECT_EQ(result.outcome, Outcome::kNotFound);
}

}  // namespace
}  // namespace fairway::test
