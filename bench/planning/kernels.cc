// Google Benchmark cases for the steps that a plan spends its time in.

#include <benchmark/benchmark.h>

#include "fairway/planner/curves/curvature.h"
#include "fairway/planner/motion/speed_profile.h"
#include "fairway/planner/planner.h"
#include "fairway/planner/route/disc_router.h"
#include "fairway/planner/route/shot.h"
#include "fairway/planner/safety/clearance.h"
#include "scenes.h"

namespace fairway {
namespace {

// A disc that crosses a field of 2,500 boxes.
struct Field {
  Field() {
    test::Random random(1);
    for (int i = 0; i < 2500; ++i) {
      const Vec2 at = random.Point(50);
      map.obstacles.push_back(
          test::Block(at, at + Vec2{random.Uniform(0.2, 1), random.Uniform(0.2, 1)}));
    }
    prepared = PrepareMap(map).value();
    path = Plan(prepared, query)->trajectory.value().segments;
  }

  Query query{.profile = {.footprint = {0.25}, .preferred_clearance = 0},
              .start = {{-52, -20}},
              .mission = {.goal = {{52, 20}}}};
  Map map;
  std::shared_ptr<const PreparedMap> prepared;
  Path path;
};

const Field& TheField() {
  static const Field field;
  return field;
}

template <typename Work>
void Repeat(benchmark::State& state, Work work) {
  while (state.KeepRunning()) benchmark::DoNotOptimize(work());
}

void Prepare(benchmark::State& state) {
  Repeat(state, [&field = TheField()] { return PrepareMap(field.map); });
}

void NearestFeature(benchmark::State& state) {
  const World world(TheField().prepared);
  test::Random random(2);
  Repeat(state, [&] {
    const Vec2 from = random.Point(50);
    return world.Nearest({from, from + Vec2{0.5, 0.2}}, 0.5);
  });
}

void TautRoute(benchmark::State& state) {
  const World world(TheField().prepared);
  const Query& query = TheField().query;
  const Deadline never;
  Repeat(state, [&] {
    return DiscRouter(world, 0.5, never)
        .Find(query.start.position, query.mission.goal.position, 0.251, 0.002);
  });
}

void DubinsShot(benchmark::State& state) {
  test::Random random(3);
  Repeat(state, [&] { return Shots({{}, 1}, {{random.Point(6), random.Angle()}, 1}, 1, {}, 1); });
}

void CurvatureBound(benchmark::State& state) {
  const Bezier curve({{0, 0}, {1, 0}, {2, 0.5}, {2.5, 1.5}});
  Repeat(state, [&] { return MaxCurvature(curve, 0.02); });
}

void ClearanceOfPath(benchmark::State& state) {
  const Field& field = TheField();
  const World world(field.prepared);
  const Body body(field.query.profile.footprint);
  Repeat(state, [&] { return ProveClearance(field.path, body, world, {}); });
}

void SpeedsOfPath(benchmark::State& state) {
  Repeat(state,
         [&field = TheField()] { return AssignSpeeds(field.path, field.query.profile, {}); });
}

void WholePlan(benchmark::State& state) {
  Repeat(state, [&field = TheField()] { return Plan(field.prepared, field.query); });
}

BENCHMARK(Prepare);
BENCHMARK(NearestFeature);
BENCHMARK(TautRoute);
BENCHMARK(DubinsShot);
BENCHMARK(CurvatureBound);
BENCHMARK(ClearanceOfPath);
BENCHMARK(SpeedsOfPath);
BENCHMARK(WholePlan);

}  // namespace
}  // namespace fairway
