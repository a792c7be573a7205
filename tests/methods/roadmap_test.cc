#include "fairway/planner/methods/roadmap/roadmap.h"

#include <gmock/gmock.h>

#include <thread>

#include "fairway/planner/curves/curvature.h"
#include "fairway/planner/methods/solve.h"
#include "fairway/planner/planner.h"
#include "trials.h"

namespace fairway::test {
namespace {

using ::testing::HasSubstr;
using enum SplineObjective;

void ExpectMeasures(const Bezier& curve, double length, double curvature, double rate) {
  EXPECT_NEAR(curve.Length(), length, 1e-5);
  EXPECT_NEAR(MaxCurvature(curve, 1e-5), curvature, 2e-6);
  EXPECT_NEAR(MaxCurvatureRate(curve, 1e-5), rate, 2e-6);
}

Bezier Optimum(int degree, SplineObjective objective, const SplineLimits& limits) {
  return Present(OptimalSpline(kG3Start, kG3Goal, degree, objective, limits))
      .Between(kG3Start, kG3Goal);
}

std::shared_ptr<const Roadmap> Cached(const PreparedMap& map) {
  return map.cache().Find<Roadmap>([](const Roadmap&) { return true; });
}

RoadmapKey KeyOf(G3RoadmapOptions options) {
  return {G3AmongObstacles().query.profile, options, {{-3, -7}, {33, 12}}};
}

TEST(EtaSpline, MeetsBothConfigurations) {
  Random random(3);
  const auto draw = [&] {
    return Configuration{random.Point(25), random.Angle(), random.Uniform(-0.2, 0.2),
                         random.Uniform(-0.005, 0.005)};
  };
  for (int i = 0; i < 100; ++i) {
    const Configuration ends[] = {draw(), draw()};
    const Eta eta{random.Uniform(10, 50), random.Uniform(10, 50)};
    for (const Bezier& curve :
         {Present(QuinticSpline(ends[0], ends[1], eta)), SepticSpline(ends[0], ends[1], eta)}) {
      for (const int t : {0, 1}) {
        EXPECT_EQ(curve.At(t), ends[t].position);
        const Vec2 velocity = (t == 0 ? eta.start : eta.end) * Direction(ends[t].heading);
        EXPECT_LT(Distance(curve.JetAt(t).velocity, velocity), 1e-8);
        EXPECT_NEAR(curve.CurvatureAt(t), ends[t].curvature, 1e-7);
        EXPECT_NEAR(curve.CurvatureRateAt(t), ends[t].curvature_rate, 1e-5);
      }
    }
  }
}

TEST(EtaSpline, HasTheReferenceValuesOfThePapersExample) {
  const double chord = Distance(kG3Start.position, kG3Goal.position);
  const Bezier quintic = Present(QuinticSpline(kG3Start, kG3Goal, {chord, chord}));
  EXPECT_NEAR(Dot(quintic.JetAt(0).acceleration, Direction(kG3Start.heading)), 182.9160, 1e-3);
  EXPECT_NEAR(Dot(quintic.JetAt(1).acceleration, Direction(kG3Goal.heading)), 75.8773, 1e-3);
  ExpectMeasures(quintic, 30.29453, 0.040773, 0.022833);
  ExpectMeasures(SepticSpline(kG3Start, kG3Goal, {chord, chord}), 30.25923, 0.031753, 0.006746);
}

TEST(EtaSpline, ALaneChangeNeedsDegreeSeven) {
  const Configuration goal{{30, 3}};
  const Eta eta{Norm(goal.position), Norm(goal.position)};
  EXPECT_FALSE(QuinticSpline({}, goal, eta));
  EXPECT_NEAR(Present(QuinticSpline({}, {goal.position, 0.01}, eta)).Length(), 357, 1);
  EXPECT_NEAR(Present(QuinticSpline({}, {{30, 0}}, {30, 30})).Length(), 30, 1e-9);
  ExpectMeasures(SepticSpline({}, goal, eta), 30.24364, 0.024751, 0.005462);

  Query query{{.max_curvature = 0.2}, {{}, 0, 0, 0}};
  query.mission = {.goal = {goal.position, 0, 0, 0}, .method = Method::kG3Roadmap};
  const Path path = TrajectoryIn({}, query).segments;
  ASSERT_EQ(path.size(), 1);
  EXPECT_EQ(path[0].curve.degree(), 7);
}

TEST(OptimalSpline, ReachesTheReferenceOptima) {
  for (const double limit : {0.05, 0.2}) {
    EXPECT_NEAR(MaxCurvatureRate(Optimum(5, kCurvatureRate, {{limit}})), 0.005, 1e-5);
    EXPECT_NEAR(MaxCurvatureRate(Optimum(7, kCurvatureRate, {{limit}})), 0.006042, 2e-5);
    EXPECT_NEAR(Optimum(5, kLength, {{limit}, 0.01}).Length(), 30.19999, 5e-4);
    EXPECT_NEAR(Optimum(5, kLength, {{limit}, 0.02}).Length(), 30.17555, 5e-4);
  }
}

// The goal is at that curvature and coming back from beyond it.
TEST(OptimalSpline, ThePapersLimitIsInfeasibleForItsOwnExample) {
  for (const int degree : {5, 7})
    EXPECT_FALSE(OptimalSpline(kG3Start, kG3Goal, degree, kCurvatureRate, {{0.03}}));
  const Bezier near_miss = Present(QuinticSpline(kG3Start, kG3Goal, {35.0457, 8.0614}));
  EXPECT_NEAR(MaxCurvature(near_miss, 1e-6), 0.030010, 1e-6);

  Query query = G3AmongObstacles().query;
  query.profile.max_curvature = 0.03;
  const PlanResult result = PlanIn({}, query);
  EXPECT_EQ(result.outcome, Outcome::kNotFound);
  EXPECT_THAT(result.message, HasSubstr("the goal's curvature"));
}

// A search over all eta joins 87% of such pairs by a quintic and 97% by degree 7.
TEST(OptimalSpline, JoinsMostPairsThatHeadRoughlyAtEachOther) {
  Random random(4);
  int joined[2] = {};
  for (int i = 0; i < 100; ++i) {
    const auto draw = [&](Vec2 position) {
      return Configuration{position, random.Uniform(-kPi / 6, kPi / 6), random.Uniform(-0.2, 0.2),
                           random.Uniform(-0.005, 0.005)};
    };
    const Configuration from = draw({});
    const Configuration to = draw({random.Uniform(10, 50), 0});
    for (const int degree : {5, 7})
      joined[degree == 7] += OptimalSpline(from, to, degree, kCurvatureRate, {{0.2}}).has_value();
  }
  EXPECT_GE(joined[0], 78);
  EXPECT_GE(joined[1], 92);
}

TEST(Roadmap, TheDensityRuleThinsOutConnectedNodes) {
  const World world(PrepareMap(G3AmongObstacles().map).value());
  const auto count = [&](int limit) {
    Roadmap roadmap(KeyOf({.samples = 400, .density_radius = 5, .density_limit = limit}));
    roadmap.Learn(world, 1, {});
    return roadmap.NodesOf(1).size();
  };
  EXPECT_EQ(count(1000), 400);
  EXPECT_LT(count(5), 250);
}

TEST(Roadmap, IsLearntOnceForAMapAndAProfile) {
  Scene scene = G3AmongObstacles();
  const auto map = PrepareMap(scene.map).value();
  const auto plan = [&] { return Present(Plan(map, scene.query, {}).value().trajectory).segments; };
  const Path first = plan();
  const std::weak_ptr<const Roadmap> learnt = Cached(*map);
  ASSERT_FALSE(learnt.expired());
  scene.query.profile.max_speed = 3;
  EXPECT_TRUE(AreSame(plan(), first));
  EXPECT_EQ(Cached(*map), learnt.lock());

  // More learning on behalf of another query changes no answer.
  RoadmapOf(map, Cached(*map)->key(), 3, {});
  EXPECT_TRUE(AreSame(plan(), first));
  scene.query.mission.method_options.g3_roadmap.seed = 1;
  EXPECT_FALSE(AreSame(plan(), first));
}

TEST(Roadmap, TheCacheIsBoundedAndDiesWithItsMap) {
  auto map = PrepareMap(G3AmongObstacles().map).value();
  std::vector<std::weak_ptr<const Roadmap>> learnt;
  for (uint64_t seed = 0; seed <= MapCache::kCapacity; ++seed)
    learnt.emplace_back(RoadmapOf(map, KeyOf({.seed = seed, .samples = 10}), 1, {}));
  EXPECT_TRUE(learnt[0].expired());
  EXPECT_FALSE(learnt[1].expired());
  map.reset();
  EXPECT_TRUE(learnt.back().expired());
}

TEST(Roadmap, ThreadsThatLearnTogetherAgree) {
  const Scene scene = G3AmongObstacles();
  const auto map = PrepareMap(scene.map).value();
  EXPECT_EQ(RoadmapOf(map, KeyOf({}), 1, Deadline::After(0))->rounds(), 0);
  std::vector<Path> paths(3);
  std::vector<std::jthread> threads;
  threads.reserve(paths.size());
  for (Path& path : paths)
    threads.emplace_back([&] { path = Present(Plan(map, scene.query, {})->trajectory).segments; });
  threads.clear();
  const Path alone = TrajectoryIn(scene.map, scene.query).segments;
  for (const Path& path : paths) EXPECT_TRUE(AreSame(path, alone));
}

TEST(Roadmap, QueriesSkipTheEdgesThatDetectionsBlock) {
  Scene scene = G3AmongObstacles();
  const World world(PrepareMap(scene.map).value());
  const Path before = Present(Solve(world, scene.query, {}, {}).trajectory).segments;
  const Obstacle pallet = Disc(before[before.size() / 2].curve.front(), 0.4);
  const Trajectory after = Present(Solve(world.With({pallet}), scene.query, {}, {}).trajectory);
  scene.map.obstacles.push_back(pallet);
  EXPECT_EQ(FaultOf(after, scene.map, scene.query), "");
  EXPECT_TRUE(AreSame(Present(Solve(world, scene.query, {}, {}).trajectory).segments, before));
}

TEST(G3Roadmap, KeepsTheCurvatureRateContinuousAndWithinItsLimit) {
  Scene scene = G3AmongObstacles();
  scene.query.profile.max_curvature_rate = 0.08;
  std::vector<double> lengths;
  for (const SplineObjective objective : {kCurvatureRate, kLength}) {
    scene.query.mission.method_options.g3_roadmap.objective = objective;
    const Trajectory trajectory = TrajectoryIn(scene.map, scene.query);
    EXPECT_EQ(FaultOf(trajectory, scene.map, scene.query), "");
    const Path& path = trajectory.segments;
    ASSERT_GT(path.size(), 1);
    for (size_t i = 1; i < path.size(); ++i)
      EXPECT_NEAR(path[i - 1].curve.CurvatureRateAt(1), path[i].curve.CurvatureRateAt(0), 1e-9);
    lengths.push_back(trajectory.length);
  }
  EXPECT_LT(lengths[1], lengths[0]);
}

}  // namespace
}  // namespace fairway::test
