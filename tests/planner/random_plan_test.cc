// Every answer to a random problem is checked by sampling, and every "unreachable" by a flood fill.

#include <set>

#include "expectations.h"
#include "fairway/planner/methods/solve.h"
#include "random_case.h"

namespace fairway::test {
namespace {

struct Kind {
  const char* words;
  int count;
  int least_found;  // the rest face an obstacle that they cannot turn from, or are shut off
};

class RandomPlans : public testing::TestWithParam<Kind> {};

TEST_P(RandomPlans, KeepEveryPromise) {
  int found = 0;
  for (int seed = 0; seed < GetParam().count; ++seed) {
    const auto [map, query] = RandomCase(seed, GetParam().words);
    const PlanResult result = Answer(map, query);
    ASSERT_NE(result.outcome, Outcome::kStartBlocked) << seed;
    ASSERT_NE(result.outcome, Outcome::kGoalBlocked) << seed;
    if (!result.trajectory) continue;
    ++found;
    EXPECT_EQ(FaultOf(*result.trajectory, map, query), "") << seed;
  }
  EXPECT_GE(found, GetParam().least_found);
}

INSTANTIATE_TEST_SUITE_P(
    Kinds, RandomPlans,
    testing::Values(Kind{"scale", 60, 60}, Kind{"scale utm roomy", 40, 40}, Kind{"point", 40, 40},
                    Kind{"grid", 6, 6}, Kind{"margin", 20, 20}, Kind{"moving via", 20, 20},
                    Kind{"car", 20, 19}, Kind{"car rate", 10, 9}, Kind{"car rate reverse", 40, 40},
                    Kind{"body", 20, 20}, Kind{"body car reverse utm", 12, 12},
                    Kind{"course", 20, 18}, Kind{"course car", 12, 12}, Kind{"zones", 20, 20},
                    Kind{"zones body turns", 12, 12}, Kind{"zones car reverse", 12, 12},
                    Kind{"track", 10, 10}, Kind{"track car body reverse", 10, 10},
                    Kind{"dock turns body", 20, 20}, Kind{"dock car rate reverse", 12, 12},
                    Kind{"inertia body turns via", 12, 12}),
    [](const auto& info) {
      std::string name = info.param.words;
      std::ranges::replace(name, ' ', '_');
      return name;
    });

// Whether a disc can step from the start to near the goal on a lattice, which proves a way.
bool FloodReaches(const Map& map, const Query& query) {
  constexpr double kStep = 0.12;
  const auto is_clear = [&](Vec2 point) {
    return TrueClearance(map, query.profile.footprint, {point}) >
           query.profile.safety_margin + kStep;
  };
  std::set<std::pair<int, int>> seen = {{0, 0}};
  std::vector<std::pair<int, int>> open = {{0, 0}};
  while (!open.empty()) {
    const auto [x, y] = open.back();
    open.pop_back();
    const Vec2 point = query.start.position + kStep * Vec2{1.0 * x, 1.0 * y};
    if (Norm(point) > 17 || !is_clear(point)) continue;
    if (Distance(point, query.mission.goal.position) < kStep) return true;
    for (const auto& next : {std::pair(x + 1, y), {x - 1, y}, {x, y + 1}, {x, y - 1}}) {
      if (seen.insert(next).second) open.push_back(next);
    }
  }
  return false;
}

TEST(RandomDiscPlans, AreFoundOrProvedImpossible) {
  int unreachable = 0;
  for (int seed = 0; seed < 150; ++seed) {
    const auto [map, query] = RandomCase(seed, "dense");
    const Outcome outcome = Answer(map, query).outcome;
    if (outcome == Outcome::kFound) continue;
    ASSERT_EQ(outcome, Outcome::kUnreachable) << seed;
    EXPECT_FALSE(FloodReaches(map, query)) << seed;
    ++unreachable;
  }
  EXPECT_GE(unreachable, 3);
}

TEST(RandomDiscPlans, AreAsShortAmongDetectionsAsOnAMap) {
  for (int seed = 0; seed < 60; ++seed) {
    const auto [map, query] = RandomCase(seed, "dense");
    const auto middle = map.obstacles.begin() + 50;
    const World world = World(PrepareMap({.obstacles = {map.obstacles.begin(), middle}}).value())
                            .With({middle, map.obstacles.end()});
    const PlanResult mapped = Answer(map, query);
    const PlanResult detected = Solve(world, query, {}, {});
    ASSERT_EQ(detected.outcome, mapped.outcome) << seed;
    if (!mapped.trajectory) continue;
    EXPECT_EQ(FaultOf(*detected.trajectory, map, query), "") << seed;
    EXPECT_NEAR(detected.trajectory->length / mapped.trajectory->length, 1, 0.02) << seed;
  }
}

TEST(RandomPlansAgain, AreTheSameToTheBit) {
  for (int seed = 0; seed < 12; ++seed) {
    const auto [map, query] = RandomCase(seed, seed % 2 == 0 ? "roomy via" : "car reverse");
    const Path first = Answer(map, query).trajectory.value().segments;
    const Path second = Answer(map, query).trajectory.value().segments;
    EXPECT_TRUE(std::ranges::equal(first, second, [](const PathSegment& a, const PathSegment& b) {
      return std::ranges::equal(a.curve.points(), b.curve.points());
    })) << seed;
  }
}

}  // namespace
}  // namespace fairway::test
