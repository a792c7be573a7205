#include "fairway/planner/validation.h"

#include <functional>

#include "gmock/gmock.h"

namespace fairway {
namespace {

using testing::StartsWith;

constexpr double kNan = std::numeric_limits<double>::quiet_NaN();

// A change to valid input, and how the complaint about it starts.
template <typename Input>
using Faults = std::vector<std::pair<std::function<void(Input&)>, const char*>>;

template <typename Input>
void ExpectFaults(const Input& valid, absl::Status (*validate)(const Input&),
                  const Faults<Input>& faults) {
  ASSERT_EQ(validate(valid), absl::OkStatus());
  for (const auto& [spoil, complaint] : faults) {
    Input input = valid;
    spoil(input);
    const absl::Status status = validate(input);
    EXPECT_TRUE(absl::IsInvalidArgument(status)) << complaint;
    EXPECT_THAT(std::string(status.message()), StartsWith(complaint));
  }
}

TEST(Validation, OfAMap) {
  const Map map = {
      .boundary = Polygon{{{-1e10, -1e10}, {1e10, -1e10}, {0, 1e10}}},
      .obstacles = {{"point", Circle{}},
                    {"bow tie", Polygon{{{0, 0}, {1, 1}, {1, 0}, {0, 1}}}},
                    {"no area", Polygon{{{2, 2}}}},
                    {"", Polyline{{{3, 3}, {3, 3}}}}},
      .grid = OccupancyGrid{2, 2, 0.05, {{5, 5}, 1e300}, {0, 64, 100, OccupancyGrid::kUnknown}}};
  ExpectFaults<Map>(
      map, ValidateMap,
      {{[](auto& m) { m.boundary->points[1].x = 10'000'000'001; },
        "map.boundary.points[1].x is 10000000001; it must be at most 1e+10"},
       {[](auto& m) { m.boundary->points.pop_back(); }, "map.boundary.points has 2 entries"},
       {[](auto& m) {
          m.boundary->holes = {{{0, kNan}}};
        },
        "map.boundary.holes[0].points[0].y is NaN"},
       {[](auto& m) {
          m.obstacles[3].shape = Circle{{}, -0.5};
        },
        "map.obstacles[3].circle.radius is -0.5; it must be zero or more"},
       {[](auto& m) { m.obstacles[1].shape = Polyline{}; },
        "map.obstacles[1].polyline.points has 0"},
       {[](auto& m) { m.obstacles[0].velocity.y = 1e300; },
        "map.obstacles[0].velocity.y is 1e+300"},
       {[](auto& m) { m.grid->height = 0; }, "map.grid.height is 0"},
       {[](auto& m) { m.grid->resolution = 1e-300; }, "map.grid.resolution is 1e-300"},
       {[](auto& m) { m.grid->width = 1 << 30; }, "map.grid.cells has 4 bytes"},
       {[](auto& m) { m.grid->cells[2] = 101; }, "map.grid.cells[2] is 101"},
       {[](auto& m) {
          m.grid->origin = {{1e10, 0}, 0};
        },
        "map.grid.resolution is 0.05, which"}});
}

TEST(Validation, OfAQuery) {
  const Query query = {
      .profile = {.footprint = {.outline = {{-1, -1}, {1, -1}, {1, -1}, {1, 1}, {-1, 1}, {-1, -1}}},
                  .max_curvature = 0.5,
                  .max_curvature_rate = 0.25},
      .start = {{}, -1e9, -0.5, 0.25},
      .start_speed = 1,
      .mission = {.via = {{1, 1}}, .corridor = {{{0, 0}, 2, 1}, {{0, 0}, 2}, {{9, 0}, 0}}}};
  ExpectFaults<Query>(
      query, ValidateQuery,
      {{[](auto& q) { std::swap(q.profile.footprint.outline[3], q.profile.footprint.outline[4]); },
        "profile.outline.points crosses itself"},
       {[](auto& q) {
          q.profile.footprint.outline = {{0, 0}, {1, 0}, {2, 0}};
        },
        "profile.outline.points encloses 0"},
       {[](auto& q) { q.profile.footprint.outline.resize(kMaxOutlineVertices + 1); },
        "profile.outline.points has 257"},
       {[](auto& q) { q.profile.footprint = {1e-200}; }, "profile.radius is 1e-200"},
       {[](auto& q) { q.profile.safety_margin = -1; }, "profile.safety_margin is -1"},
       {[](auto& q) { q.profile.max_curvature = 0; }, "profile.max_curvature is 0"},
       {[](auto& q) { q.profile.max_deceleration = 1e300; }, "profile.max_deceleration is 1e+300"},
       {[](auto& q) { q.profile.sensor_range = kInfinity; }, "profile.sensor_range is inf"},
       {[](auto& q) { q.start.heading = kNan; }, "start.heading is NaN"},
       {[](auto& q) { q.start.curvature = -0.6; }, "start.curvature is -0.6"},
       {[](auto& q) { q.start.curvature_rate = 0.3; }, "start.curvature_rate is 0.3"},
       {[](auto& q) { q.start_speed = 1.5; }, "start_speed is 1.5"},
       {[](auto& q) { q.start_speed = -0.5; }, "start_speed is -0.5; it must be zero or more"},
       {[](auto& q) { q.mission.goal.curvature = 2; }, "mission.goal.curvature is 2"},
       {[](auto& q) { q.mission.via[0].x = -2e10; }, "mission.via[0].x is -2e+10"},
       {[](auto& q) { q.mission.goal_tolerance = -1; }, "mission.goal_tolerance is -1"},
       {[](auto& q) { q.mission.corridor.resize(1); }, "mission.corridor.waypoints has 1"},
       {[](auto& q) { q.mission.corridor[1].width = 0; },
        "mission.corridor.waypoints[1].width is 0"},
       {[](auto& q) { q.mission.corridor[0].speed_limit = 0; },
        "mission.corridor.waypoints[0].speed_limit is 0"}});
}

TEST(Validation, OfAnObservation) {
  const Observation observation = {1.8e9, Pose{}, -30, {{"a", Circle{}}}};
  ExpectFaults<Observation>(
      observation, ValidateObservation,
      {{[](auto& o) { o.time = 1.8e18; }, "time is 1.8e+18"},
       {[](auto& o) { o.pose->position.y = kNan; }, "pose.y is NaN"},
       {[](auto& o) { o.speed = -kInfinity; }, "speed is -inf; it must be finite"},
       {[](auto& o) { o.detections[0].lifetime = -1; }, "detections[0].lifetime is -1"}});
}

}  // namespace
}  // namespace fairway
