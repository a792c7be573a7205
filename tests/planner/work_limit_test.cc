// Input whose cost far outgrows its size.

#include "expectations.h"
#include "fairway/planner/methods/solve.h"

namespace fairway::test {
namespace {

// `count` walls each way, which cross `count` squared times.
std::vector<Obstacle> Lattice(int count) {
  std::vector<Obstacle> walls;
  for (int i = 0; i < count; ++i) {
    walls.push_back(Wall({{-1, 1.0 * i}, {1.0 * count, 1.0 * i}}));
    walls.push_back(Wall({{1.0 * i, -1}, {1.0 * i, 1.0 * count}}));
  }
  return walls;
}

testing::AssertionResult IsRefused(Map map, std::string_view why) {
  const absl::Status status = PrepareMap(std::move(map), {.max_crossings = 900}).status();
  if (absl::IsResourceExhausted(status) && Says(status.ToString(), why) &&
      Says(status.ToString(), "900 (max_crossings)"))
    return testing::AssertionSuccess();
  return testing::AssertionFailure() << status;
}

TEST(WorkLimit, CountsCrossingsExactly) {
  EXPECT_TRUE(PrepareMap({.obstacles = Lattice(30)}, {.max_crossings = 900}).ok());
  EXPECT_TRUE(IsRefused({.obstacles = Lattice(31)}, "cross"));
  EXPECT_TRUE(PrepareMap({.obstacles = Lattice(31)}).ok());
}

TEST(WorkLimit, RefusesHeapsOfDiscsWallsAndZones) {
  Map discs;
  Map fan;
  Map zones;
  for (int i = 0; i < 1000; ++i) {
    discs.obstacles.push_back(Disc({0.001 * i, 0}, 5));
    fan.obstacles.push_back(Wall({{}, Direction(0.001 * i)}));
    zones.zones.push_back({"", Rectangle({-1.0 - i, -1.0 - i}, {1.0 + i, 1.0 + i}), 1});
  }
  for (const Map& map : {discs, fan, zones}) EXPECT_TRUE(IsRefused(map, "crowd"));
}

TEST(WorkLimit, LetsALargeOrdinaryMapThrough) {
  Map map;
  for (int i = 0; i < 5000; ++i) {
    const Vec2 corner{2.0 * (i % 70), 2 * std::floor(i / 70.0)};
    map.obstacles.push_back(Block(corner, corner + Vec2{1, 1}));
  }
  EXPECT_TRUE(PrepareMap(map, {.max_crossings = 0}).ok());
}

TEST(WorkLimit, PreparingStopsWhenItIsCancelled) {
  const std::atomic<bool> cancelled = true;
  EXPECT_TRUE(absl::IsCancelled(
      PrepareMap({.obstacles = Lattice(100)}, {.deadline = Deadline::After(60, &cancelled)})
          .status()));
}

TEST(WorkLimit, TangledDetectionsFailOnePlanAndSayWhy) {
  const PlanResult result =
      Solve(World::Of(Lattice(460)), DiscQuery(0.3, {{-5, -5}}, {{470, 470}}), {}, {});
  EXPECT_EQ(result.outcome, Outcome::kNotFound);
  EXPECT_TRUE(Says(result.message, "the detections cross each other too often")) << result.message;
}

}  // namespace
}  // namespace fairway::test
