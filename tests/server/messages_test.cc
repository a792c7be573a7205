#include "fairway/tests/end_to_end/messages.h"

#include "fairway/server/messages/from_proto.h"
#include "fairway/server/messages/request_size.h"
#include "fairway/server/messages/to_proto.h"

namespace fairway::server {
namespace {

using test::Fails;
using test::Succeeds;
using test::Text;

TEST(FromProto, AnEmptyProfileHasThePlannersDefaults) {
  EXPECT_EQ(FromProto(v1::VehicleProfile()).value(), VehicleProfile());
}

TEST(FromProto, EveryFieldOfAProfileArrives) {
  const auto message =
      Text(
          "radius: 1 safety_margin: 2 preferred_clearance: 0 max_curvature: 4 "
          "max_curvature_rate: 5 max_speed: 6 max_acceleration: 7 max_deceleration: 8 "
          "max_lateral_acceleration: 9 max_yaw_rate: 10 can_reverse: true wheelbase: 11 "
          "command_latency: 12 sensor_range: 13")
          .As<v1::VehicleProfile>();
  EXPECT_EQ(FromProto(message).value(),
            (VehicleProfile{{1}, 2, 0, 4, 5, 6, 7, 8, 9, 10, true, 11, 12, 13}));
}

TEST(FromProto, ACorridorSuppliesAnAbsentStartAndGoal) {
  const Query query =
      FromProto(Text("mission { corridor { waypoints { x: 1 y: 2 width: 3 speed_limit: 4 } "
                     "waypoints { x: 5 y: 6 } } }")
                    .As<v1::PlanRequest>())
          .value();
  EXPECT_EQ(query.start.position, (Vec2{1, 2}));
  EXPECT_EQ(query.mission.goal.position, (Vec2{5, 6}));
  EXPECT_FALSE(query.start.heading || query.mission.goal.heading);
  EXPECT_EQ(query.mission.corridor[0].speed_limit, 4);
}

TEST(FromProto, EveryMethodOptionArrives) {
  const auto message =
      Text(
          "goal {} method_options { "
          "voronoi_bezier { control_samples: 3 adjust_joints: false site_spacing: 4 } "
          "composite_bezier { site_spacing: 5 crowding_threshold: 0 minimize_arc_length: true } "
          "g3_roadmap { objective: SPLINE_OBJECTIVE_LENGTH seed: 6 samples: 70 density_radius: 8 "
          "density_limit: 9 } corridor { curvature_weight: 0 curvature_change_weight: 10 } }")
          .As<v1::Mission>();
  const auto [voronoi, composite, roadmap, corridor] =
      FromProto(message, {}).value().method_options;
  EXPECT_EQ(std::tie(voronoi.control_samples, voronoi.adjust_joints, voronoi.site_spacing),
            std::tuple(3, false, 4));
  EXPECT_EQ(std::tie(composite.site_spacing, composite.crowding_threshold), std::tuple(5, 0));
  EXPECT_TRUE(composite.minimize_arc_length);
  EXPECT_EQ(roadmap, (G3RoadmapOptions{SplineObjective::kLength, 6, 70, 8, 9}));
  EXPECT_EQ(std::tie(corridor.curvature_weight, corridor.curvature_change_weight),
            std::tuple(0, 10));
}

TEST(FromProto, RefusesWhatThePlannersTypesCannotSay) {
  const std::pair<const char*, const char*> cases[] = {
      {"profile { outline {} }", "profile.outline.points has 0"},
      {"profile { outline { points {} holes {} } }", "profile.outline.holes has 1"},
      {"mission { corridor {} }", "mission.corridor.waypoints has 0"},
      {"mission { goal {} method_options { g3_roadmap { objective: 9 } } }", "objective is 9"},
  };
  for (const auto& [request, words] : cases) {
    EXPECT_THAT(FromProto(Text(request).As<v1::PlanRequest>()).status(),
                Fails("INVALID_ARGUMENT", words));
  }
  EXPECT_THAT(FromProto(Text("geodetic_origin { latitude: 91 }").As<v1::Map>()).status(),
              Fails("INVALID_ARGUMENT", "map.geodetic_origin.latitude is 91"));
  EXPECT_THAT(FromProto(Text("grid { width: 4294967295 }").As<v1::Map>()).status(),
              Fails("INVALID_ARGUMENT", "map.grid.width is 4294967295"));
}

TEST(ToProto, AnObstacleOfAnyShapeComesBackUnchanged) {
  const auto request =
      Text(
          "detections { id: 'a' circle { center { x: 1 y: 2 } radius: 3 } velocity { x: 4 } } "
          "detections { polygon { points { x: 1 } points { y: 1 } holes { points {} } } } "
          "detections { polyline { points { x: 1e10 } } lifetime: 2 }")
          .As<v1::DriveRequest>();
  const Observation observation = FromProto(request).value();
  for (int i = 0; i < request.detections_size(); ++i) {
    EXPECT_EQ(ToProto(observation.detections[i]).DebugString(),
              request.detections(i).DebugString());
  }
}

TEST(RequestSize, CountsTheCornersOfAGridAndNotItsCells) {
  v1::Map map;
  v1::OccupancyGrid& grid = *map.mutable_grid();
  grid.set_width(100);
  grid.set_height(100);
  grid.mutable_cells()->assign(10'000, 0);
  for (int row = 10; row < 60; ++row) grid.mutable_cells()->replace(row * 100 + 20, 50, 50, 100);
  EXPECT_THAT(CheckSize(map, {.max_vertices = 4}), Succeeds());
  EXPECT_THAT(CheckSize(map, {.max_vertices = 3}), Fails("RESOURCE_EXHAUSTED", "4 is over"));
}

TEST(RequestSize, RefusesTooManyPartsBeforeParsingThem) {
  const Limits limits = {.max_vertices = 10, .max_obstacles = 1, .max_waypoints = 1};
  // Empty obstacles, unknown numbers, and the same inside an unknown group.
  const std::string parts[] = {std::string("\x1a\x00", 2), "\x78\x01"};
  for (const std::string& part : parts) {
    std::string bytes;
    for (int i = 0; i < 50'000; ++i) bytes += part;
    for (const std::string& request : {bytes, "\x73" + bytes + "\x74"}) {
      v1::Map map;
      EXPECT_THAT(ParseRequest(request, limits, map), Fails("RESOURCE_EXHAUSTED", "parts"));
      EXPECT_EQ(map.ByteSizeLong(), 0);
      EXPECT_THAT(ParseRequest(request, Limits(), map), Succeeds());
    }
  }
}

}  // namespace
}  // namespace fairway::server
