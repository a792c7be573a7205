#include <gtest/gtest.h>

#include "fairway/planner/planner.h"
#include "fairway/planner/world/body.h"
#include "fairway/planner/world/detection_set.h"
#include "random_case.h"

namespace fairway::test {
namespace {

World WorldOf(const Map& map) { return World(PrepareMap(map).value()); }

double ClearanceAt(const World& world, Vec2 point) {
  return world.Nearest({point, point}, 100).distance;
}

double WidestWay(const Map& map, Vec2 from, Vec2 to) {
  const auto prepared = PrepareMap(map).value();
  return prepared->passages().Between(prepared->Locate(from), prepared->Locate(to)).width;
}

TEST(World, AgreesWithBruteForceOnEveryShapeAndBody) {
  for (int seed = 0; seed < 24; ++seed) {
    const auto [map, query] = RandomCase(seed, seed % 2 == 0 ? "grid scale" : "body utm");
    const World world = WorldOf(map);
    const Body body(query.profile.footprint);
    Random random(seed);
    for (int i = 0; i < 40; ++i) {
      const Pose pose{query.start.position + random.Point(20 * body.outer_radius()),
                      random.Angle()};
      const double truth = TrueClearance(map, query.profile.footprint, pose);
      const double found = body.StandingAt(world, pose, 1e6).clearance;
      if (truth > 0) {
        ASSERT_NEAR(found, truth, 1e-7) << seed;
      } else {
        ASSERT_LE(found, 0) << seed;
      }
    }
  }
}

TEST(World, AHoleInAPolygonIsFree) {
  Polygon yard = Rectangle({0, 0}, {10, 10});
  yard.holes = {Rectangle({4, 4}, {6, 6}).points};
  const World world = WorldOf({.obstacles = {{"yard", yard}}});
  EXPECT_EQ(world.SolidAt({2, 2})->id, "yard");
  EXPECT_EQ(world.SolidAt({5, 5}), nullptr);
  EXPECT_DOUBLE_EQ(ClearanceAt(world, {5, 4.25}), 0.25);
}

TEST(Grid, IsTurnedAboutItsOriginAndBlockedOutside) {
  const World world = WorldOf({.grid = GridOf({"....", "...#"}, 0.5, {{10, 20}, kPi / 2})});
  EXPECT_NE(world.SolidAt({9.75, 21.75}), nullptr);
  EXPECT_EQ(world.SolidAt({9.25, 21.75}), nullptr);
  EXPECT_NE(world.SolidAt({10.25, 20.25}), nullptr);
}

TEST(Grid, UnknownCellsBlockUnlessTheMapSaysOtherwise) {
  Map map{.grid = GridOf({".?."})};
  EXPECT_LE(WidestWay(map, {0.5, 0.5}, {2.5, 0.5}), 0);
  map.grid->unknown_is_free = true;
  EXPECT_GE(WidestWay(map, {0.5, 0.5}, {2.5, 0.5}), 1);
}

TEST(Grid, CellsThatTouchAtACornerLeaveNoGap) {
  EXPECT_LE(WidestWay({.grid = GridOf({"#..", ".#.", "..#"})}, {0.5, 0.5}, {2.5, 2.5}), 0);
}

TEST(Grid, ARowWiderThanAWordKeepsEverySpeck) {
  std::vector<std::string> rows(3, std::string(130, '.'));
  for (const int x : {0, 63, 64, 127, 129}) rows[1][x] = '#';
  const Map map{.grid = GridOf(rows)};
  const World world = WorldOf(map);
  for (int x = 0; x < 130; ++x) {
    const Vec2 point{x + 0.3, 1.4};
    if (rows[1][x] == '#') continue;
    ASSERT_NEAR(ClearanceAt(world, point), TrueClearance(map, {}, {point}), 1e-12) << x;
  }
}

TEST(Passages, FindTheNarrowestPlaceOfTheWidestWay) {
  // Two doors in a wall, and a post that stands before the middle of a long side.
  Map map{.boundary = Rectangle({0, 0}, {20, 10}),
          .obstacles = {Wall({{10, 1}, {10, 6}}), Wall({{10, 7.5}, {10, 10}})}};
  EXPECT_NEAR(WidestWay(map, {5, 5}, {15, 5}), 1.5, 1e-9);
  map.obstacles = {Wall({{10, 2}, {10, 10}}), Disc({10, 1.5}, 0.7)};
  EXPECT_NEAR(WidestWay(map, {5, 5}, {15, 5}), 0.8, 1e-3);
}

TEST(DetectionSet, ReplacesByIdRemovesAndExpires) {
  DetectionSet set;
  const auto nearest = [&] { return ClearanceAt(set.Over(EmptyMap(), 0), {}); };
  EXPECT_TRUE(set.Report({Disc({3, 0}, 1, "a"), 0}));
  EXPECT_FALSE(set.Report({Disc({3, 0}, 1, "a"), 1}));
  EXPECT_TRUE(set.Report({Disc({5, 0}, 1, "a"), 1}));
  EXPECT_EQ(nearest(), 4);
  set.Report({{"b", Circle{{2, 0}, 1}, {}, /*lifetime=*/2}, 1});
  EXPECT_FALSE(set.Expire(2.9));
  EXPECT_EQ(nearest(), 1);
  EXPECT_TRUE(set.Expire(3.1));
  EXPECT_TRUE(set.Remove("a"));
  EXPECT_FALSE(set.Remove("a"));
  EXPECT_EQ(nearest(), 100);
}

TEST(DetectionSet, SnapshotsMatchAPlainListAndDoNotChange) {
  Random random(1);
  DetectionSet set;
  std::map<std::string, Circle> truth;
  std::vector<std::pair<World, double>> snapshots;
  for (int i = 0; i < 3000; ++i) {
    const std::string id = std::to_string(random.Below(600));
    if (random.Chance(0.3)) {
      ASSERT_EQ(set.Remove(id), truth.erase(id) == 1);
    } else {
      set.Report({{id, truth[id] = {random.Point(50), 0.1}}, 0});
    }
    if (i % 20 != 0) continue;
    double least = 100;
    for (const auto& [name, circle] : truth) least = std::min(least, Norm(circle.center) - 0.1);
    snapshots.emplace_back(set.Over(EmptyMap(), 0), least);
  }
  for (const auto& [world, least] : snapshots) ASSERT_NEAR(ClearanceAt(world, {}), least, 1e-12);
}

}  // namespace
}  // namespace fairway::test
