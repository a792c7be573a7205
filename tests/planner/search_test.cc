// The parts of the search over poses, and what more freedom does to its answers.

#include "expectations.h"
#include "fairway/planner/route/free_space.h"
#include "fairway/planner/route/shot.h"
#include "freedoms.h"

namespace fairway::test {
namespace {

TEST(FreeSpace, FollowsAnArcExactlyUpToItsFirstContact) {
  int blocked = 0;
  for (int seed = 0; seed < 150; ++seed) {
    const auto [map, query] = RandomCase(seed, seed % 3 == 0 ? "car dense" : "body dense utm");
    const World world(PrepareMap(map).value());
    const Body body(query.profile.footprint);
    Random random(seed);
    const Pose start{query.start.position, *query.start.heading};
    const double length = random.Uniform(-4, 4);
    const Arc arc = seed % 5 == 0
                        ? Arc{.start = start, .spin = 0.75 * length}
                        : Arc{start, random.Chance(0.3) ? 0 : random.Uniform(-2, 2), length};
    const auto clearance_at = [&](double share) {
      return TrueClearance(map, query.profile.footprint, arc.Part(0, share).End());
    };
    const double clearance = clearance_at(0) / 2;
    const double free = FreeSpace(world, body, nullptr, 0).FreeShare(arc, clearance);
    for (int i = 1; i <= 30; ++i) ASSERT_GT(clearance_at(free * i / 30), clearance - 1e-6) << seed;
    if (free == 1) continue;
    EXPECT_NEAR(clearance_at(free), clearance, 1e-6) << seed;
    ++blocked;
  }
  EXPECT_GT(blocked, 50);
}

TEST(Shots, EndWhereTheyAreAimedAndAreNoDearerWithMoreFreedom) {
  Random random(1);
  for (int i = 0; i < 300; ++i) {
    ShotEnd from{{{}, random.Angle()}, 1};
    ShotEnd to{{random.Point(4), random.Angle()}, 1};
    DrivingCost cost{.reverse_pace = 1.5, .stop = 1, .spin_per_radian = 0.7};
    double last = kInfinity;
    for (bool* freedom : {&cost.can_spin, &from.may_spin, &cost.can_reverse, &to.may_spin}) {
      *freedom = true;
      const Shot shot = Shots(from, to, 1, cost, 1).front();
      EXPECT_LT(Distance(shot.back().End().position, to.pose.position), 1e-6);
      EXPECT_LT(std::abs(WrapAngle(shot.back().End().heading - to.pose.heading)), 1e-6);
      EXPECT_LE(cost.Of(shot), last + 1e-9);
      last = cost.Of(shot);
    }
  }
}

class MoreFreedom : public testing::TestWithParam<Freedom> {};

// The search is not exact, so a few plans in a hundred come out slower; docs/performance.md counts
// them.
TEST_P(MoreFreedom, NeverLosesAPathAndSeldomCostsTime) {
  constexpr int kSeeds = 60;
  int slower = 0;
  for (int seed = 0; seed < kSeeds; ++seed) {
    const FreedomTrial trial = TryFreedom(GetParam(), seed);
    EXPECT_EQ(trial.fault, "") << seed;
    EXPECT_FALSE(trial.loses_path()) << seed;
    EXPECT_LT(trial.ratio(), 1.25) << seed;
    slower += static_cast<int>(trial.ratio() > 1.03);
  }
  EXPECT_LE(slower, kSeeds / 20);
}

INSTANTIATE_TEST_SUITE_P(Each, MoreFreedom, testing::ValuesIn(kFreedoms));

}  // namespace
}  // namespace fairway::test
