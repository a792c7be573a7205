#include "paper_scenes.h"

#include "fairway/planner/methods/roadmap/linker.h"

namespace fairway::test {
namespace {

// 25 turns a minute at 10 m/s.
VehicleProfile PaperVehicle() {
  return {.max_curvature = 0.2618,
          .max_speed = 10,
          .max_acceleration = 4,
          .max_deceleration = 8,
          .max_lateral_acceleration = 26.18,
          .max_yaw_rate = 2.618};
}

Query Along(Corridor corridor, Method method) {
  Query query{PaperVehicle(), {corridor.front().position}};
  query.mission = {.goal = {corridor.back().position}, .corridor = corridor, .method = method};
  return query;
}

}  // namespace

Scene Field(uint64_t seed, Method method) {
  Random random(seed);
  Scene scene{.query = {PaperVehicle(), {{5, 2.5}, random.Uniform(0.2, 0.7)}, 10}};
  Query& query = scene.query;
  query.profile.footprint.radius = 0.5;
  query.profile.safety_margin = 0.2;
  query.mission = {.goal = {{45, 22.5}}, .method = method, .goal_tolerance = 0.5};
  while (scene.map.obstacles.size() < 11) {
    const Vec2 center{random.Uniform(5, 45), random.Uniform(0, 25)};
    if (Distance(center, query.start.position) < 9) continue;
    if (Distance(center, query.mission.goal.position) < 4) continue;
    scene.map.obstacles.push_back(Disc(center, random.Uniform(0.7, 1.8),
                                       "disc-" + std::to_string(scene.map.obstacles.size())));
  }
  return scene;
}

Query PaperCourse(Method method) {
  Query query = Along({{{10, 5}, 8}, {{55, 20}, 8}, {{47, 65}, 8}, {{70, 50}, 8}}, method);
  query.profile.preferred_clearance = 0;
  return query;
}

Query RandomCourse(Random& random, int waypoints, Method method, Vec2 origin) {
  Corridor corridor = {{origin, 8}};
  double heading = random.Angle();
  while (std::ssize(corridor) < waypoints) {
    corridor.push_back({corridor.back().position + random.Uniform(20, 60) * Direction(heading), 8});
    if (random.Chance(0.8)) heading += random.Uniform(-1.5, 1.5);
  }
  Query query = Along(corridor, method);
  query.profile.footprint.radius = 0.5;
  return query;
}

Scene G3AmongObstacles() {
  Scene scene{{.boundary = Rectangle({-3, -7}, {33, 12}),
               .obstacles = {Disc({15, 2.4}, 1.6), Disc({9, -3}, 1.5), Disc({23, -1}, 2),
                             Disc({6, 8}, 1.5)}},
              {{.footprint = {0.5}, .max_curvature = 0.2}, EndpointOf(kG3Start)}};
  scene.query.mission = {.goal = EndpointOf(kG3Goal), .method = Method::kG3Roadmap};
  return scene;
}

}  // namespace fairway::test
